/*
 * Tells the input's own runs from strays: the records of a .huf file that is stored inside the
 * content, or a chunk whose offset is damaged. A stray lies inside one of the input's own chunks,
 * so it is short, and the record after that chunk contradicts it.
 */
#ifndef HUFF_SALVAGE_JUDGE_H
#define HUFF_SALVAGE_JUDGE_H

#include "salvage/scan.h"

enum { JUDGE_MAX_WITNESSES = 256 };

/* Where the last accepted run broke off. */
typedef struct break_point {
    bool in_frame;
    uint64_t position; /* Where the next item should have been. */
    uint64_t offset;   /* What it should have had; 0 between frames. */
    /* The chunk there, if its header fits but it neither verifies nor links. Or else zeros. */
    scan_item torn;
    uint32_t crc; /* Of the frame's content, up to the end of that chunk. */
} break_point;

/* A witness is a run that starts inside a frame. They are found once, and kept for each case. */
typedef struct run_judge {
    uint64_t searched; /* Up to here. */
    uint64_t
        barrier; /* The start of the latest long run. Nothing past it bears on what precedes. */
    size_t oldest;
    size_t count;
    scan_run witnesses[JUDGE_MAX_WITNESSES];
} run_judge;

void huff_judge_start(run_judge *judge);

/*
 * The window must start at the run. If the run is a stray, this returns false and sets *resume to
 * where the search should go on.
 */
bool huff_judge_accepts(run_judge *judge, scanner *scan, const break_point *broken,
                        const scan_run *run, uint64_t *resume);

#endif
