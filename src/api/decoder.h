/* The decoder's state, which whole jobs and ranges share. */
#ifndef HUFF_API_DECODER_H
#define HUFF_API_DECODER_H

#include "api/context.h"
#include "formats/algs4.h"
#include "formats/gzip.h"
#include "salvage/salvage.h"

struct huff_decoder {
    /* The content that is wanted: all of it, unless this is a range. */
    uint64_t first;
    uint64_t end;
    frame_map *map;       /* Of the job's input. */
    frame_map *given_map; /* Or NULL. */
    frame_map own_map;
    /* Used by fetch. */
    frame_reader reader;
    reader_mark frame;        /* At the start of the reader's frame, if it has been there. */
    bool has_chunk;           /* The reader has found a chunk whose payload has not all come. */
    record_place error_place; /* Set by deliver. It outlasts the job. */
    /* Made when first needed. */
    algs4_reader *algs4;
    gzip_reader *gzip;
    salvager *salvage;
    stream_context stream;
};

/* Readies the decoder for another job, but keeps the place of this one's error. */
huff_status huff_decoder_end_job(huff_decoder *decoder, huff_status status);

#endif
