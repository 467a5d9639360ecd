/* huff-bench: size and speed of several coders, in memory, on one thread, taking turns. */
#include <getopt.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "codecs.h"
#include "huff.h"

enum { MAX_CODECS = 8, MAX_ROUNDS = 1001, MAX_FILE_SIZE = 1 << 30, COMPRESS = 0, EXPAND = 1 };

static const char USAGE[] =
    "usage: huff-bench [-c CODER,...] [-p BYTES] [-r ROUNDS] [-t] FILE...\n"
    "  -c  from huff, huff-1, huff-9, huff0, zlib-huffman, zstd-1, zstd-19 and memcpy;\n"
    "      speeds are also given as multiples of the first\n"
    "  -p  code pieces of this size, each with a call of its own\n"
    "  -r  how many turns each coder gets (default 21); the median counts\n"
    "  -t  print tab-separated values\n";

typedef struct plan {
    const codec *codecs[MAX_CODECS];
    size_t count;
    size_t rounds;
    size_t piece; /* 0 for the whole file. */
    bool tabs;
    size_t files;                     /* Measured so far. */
    double log_ratios[MAX_CODECS][2]; /* To the first coder, summed over those. */
} plan;

typedef struct buffers {
    uint8_t *original;
    uint8_t *packed;
    uint8_t *restored;
    size_t size;
    size_t capacity;
    size_t piece;
    size_t *packed_sizes; /* Of each piece. */
} buffers;

typedef struct result {
    size_t packed_size;
    double seconds[2][MAX_ROUNDS];
} result;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_speed(double *seconds, size_t rounds, size_t size)
{
    qsort(seconds, rounds, sizeof *seconds, by_value);
    return (double)size / seconds[rounds / 2] / 1e6;
}

static size_t piece_size(const buffers *data, size_t done)
{
    return data->size - done < data->piece ? data->size - done : data->piece;
}

/* The output is wiped first, so that a coder cannot pass on what another left there. */
static bool take_turn(const codec *coder, const buffers *data, result *found, size_t round)
{
    memset(data->restored, (int)round, data->size);
    const double start = now();
    size_t used = 0;
    for (size_t done = 0, i = 0; done < data->size;
         done += data->piece, used += data->packed_sizes[i++]) {
        data->packed_sizes[i] = coder->compress(data->packed + used, data->capacity - used,
                                                data->original + done, piece_size(data, done));
    }
    found->packed_size = used;
    const double middle = now();
    size_t size = 0;
    used = 0;
    for (size_t done = 0, i = 0; done < data->size;
         done += data->piece, used += data->packed_sizes[i++]) {
        size += coder->expand(data->restored + done, piece_size(data, done), data->packed + used,
                              data->packed_sizes[i]);
    }
    found->seconds[EXPAND][round] = now() - middle;
    found->seconds[COMPRESS][round] = middle - start;
    return size == data->size && memcmp(data->restored, data->original, size) == 0;
}

static void print_results(plan *run, const char *path, size_t size, result *results)
{
    char name[64];
    snprintf(name, sizeof name, "%s", strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path);
    for (char *c = name; *c != '\0'; c++) {
        *c = (char)(*c >= ' ' && *c <= '~' ? *c : '?');
    }
    if (!run->tabs) {
        printf("\n%s, %zu bytes\n%-13s %10s %8s %21s %21s\n", name, size, "", "bytes", "share",
               "compress", "expand");
    }
    double first[2] = {0, 0};
    run->files++;
    for (size_t i = 0; i < run->count; i++) {
        double speed[2];
        for (size_t way = COMPRESS; way <= EXPAND; way++) {
            speed[way] = median_speed(results[i].seconds[way], run->rounds, size);
            first[way] = i == 0 ? speed[way] : first[way];
            run->log_ratios[i][way] += log(speed[way] / first[way]);
        }
        const char *const coder = run->codecs[i]->name;
        const size_t packed = results[i].packed_size;
        if (run->tabs) {
            printf("%s\t%s\t%s\t%zu\t%zu\t%.1f\t%.1f\n", huff_cpu_level(), name, coder, size,
                   packed, speed[COMPRESS], speed[EXPAND]);
        } else {
            printf("%-13s %10zu %7.2f%% %8.0f MB/s %6.2fx %8.0f MB/s %6.2fx\n", coder, packed,
                   100.0 * (double)packed / (double)size, speed[COMPRESS],
                   speed[COMPRESS] / first[COMPRESS], speed[EXPAND], speed[EXPAND] / first[EXPAND]);
        }
    }
}

static bool load(buffers *data, const char *path)
{
    FILE *const file = fopen(path, "rb");
    if (file == NULL) {
        return false;
    }
    const long size = fseek(file, 0, SEEK_END) == 0 ? ftell(file) : 0;
    if (size > 0 && size <= MAX_FILE_SIZE) {
        data->size = (size_t)size;
        data->piece = data->piece == 0 || data->piece > data->size ? data->size : data->piece;
        const size_t pieces = (data->size + data->piece - 1) / data->piece;
        data->capacity = data->size + data->size / 8 + 64 * pieces + 65536;
        data->packed_sizes = calloc(pieces, sizeof *data->packed_sizes);
        data->original = malloc(data->size);
        data->packed = malloc(data->capacity);
        data->restored = malloc(data->size);
    }
    const bool loaded = data->original != NULL && data->packed != NULL && data->restored != NULL &&
                        data->packed_sizes != NULL && fseek(file, 0, SEEK_SET) == 0 &&
                        fread(data->original, 1, data->size, file) == data->size;
    fclose(file);
    return loaded;
}

static const char *measure(plan *run, buffers *data, const char *path)
{
    static result results[MAX_CODECS];
    if (!load(data, path)) {
        return "cannot be read, or is not of 1 byte to 1 GiB";
    }
    for (size_t round = 0; round < run->rounds; round++) {
        for (size_t i = 0; i < run->count; i++) {
            if (!take_turn(run->codecs[i], data, &results[i], round)) {
                return "did not come back whole";
            }
        }
    }
    print_results(run, path, data->size, results);
    return NULL;
}

static bool read_plan(plan *run, int argc, char **argv)
{
    static char defaults[] = "huff0,huff,zlib-huffman,zstd-1,memcpy";
    char *names = defaults;
    for (int option = 0; (option = getopt(argc, argv, "c:p:r:t")) != -1;) {
        if (option == 'c') {
            names = optarg;
        } else if (option == 'p') {
            run->piece = strtoul(optarg, NULL, 10);
        } else if (option == 'r') {
            run->rounds = strtoul(optarg, NULL, 10);
        } else if (option == 't') {
            run->tabs = true;
        } else {
            return false;
        }
    }
    for (const char *name = strtok(names, ","); name != NULL; name = strtok(NULL, ",")) {
        if (run->count == MAX_CODECS || find_codec(name) == NULL) {
            return false;
        }
        run->codecs[run->count++] = find_codec(name);
    }
    return run->count > 0 && run->rounds > 0 && run->rounds <= MAX_ROUNDS && optind < argc;
}

int main(int argc, char **argv)
{
    plan run = {.rounds = 21};
    if (!read_plan(&run, argc, argv)) {
        fputs(USAGE, stderr);
        return 2;
    }
    if (!run.tabs) {
        printf("huff %s, %s, CRC-32 from %s\n", huff_version(), huff_cpu_level(),
               huff_crc_library());
    }
    int exit_code = 0;
    for (int i = optind; i < argc; i++) {
        buffers data = {.piece = run.piece};
        const char *const problem = measure(&run, &data, argv[i]);
        if (problem != NULL) {
            fprintf(stderr, "huff-bench: file %d %s\n", i - optind + 1, problem);
            exit_code = 1;
        }
        free(data.original);
        free(data.packed);
        free(data.packed_sizes);
        free(data.restored);
    }
    for (size_t i = 1; i < run.count && run.files > 1 && !run.tabs; i++) {
        printf("\n%s, geometric mean: %.2fx to compress, %.2fx to expand\n", run.codecs[i]->name,
               exp(run.log_ratios[i][COMPRESS] / (double)run.files),
               exp(run.log_ratios[i][EXPAND] / (double)run.files));
    }
    return exit_code;
}
