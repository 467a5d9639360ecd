/* A round trip in each format, on a thread that really has only the stack that huff.h asks for. */
#include <huff.h>

#include <pthread.h>
#include <stdio.h>
#include <string.h>

static uint8_t original[600000], packed[sizeof original], restored[sizeof original];

static huff_status round_trip(int64_t format)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.format = format;
    options.level = HUFF_LEVEL_BEST;
    options.threads = 2;
    size_t size = 0;
    memset(restored, 0, sizeof restored);
    const huff_status status =
        huff_compress(packed, sizeof packed, &size, original, sizeof original, &options);
    return status != HUFF_OK
               ? status
               : huff_decompress(restored, sizeof restored, &size, packed, size, &options);
}

/* Sets *problem if one fails. */
static void *try_each_format(void *problem)
{
    for (int64_t format = HUFF_FORMAT_HUF; format <= HUFF_FORMAT_ALGS4; format++) {
        const huff_status status = round_trip(format);
        if (status != HUFF_OK || memcmp(original, restored, sizeof original) != 0) {
            *(const char **)problem =
                status != HUFF_OK ? huff_status_message(status) : "wrong result";
        }
    }
    return NULL;
}

int main(void)
{
    for (size_t i = 0; i < sizeof original; i++) {
        original[i] = (uint8_t)("abracadabra"[i * i % 1009 % 11]);
    }
    const char *problem = NULL;
    pthread_attr_t attributes;
    pthread_t thread;
    /* A system whose threads cannot be so small refuses the size, and keeps its default. */
    if (pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, 64 * 1024);
    }
    if (pthread_create(&thread, &attributes, try_each_format, &problem) != 0 ||
        pthread_join(thread, NULL) != 0) {
        problem = "no thread";
    }
    if (problem != NULL) {
        fprintf(stderr, "%s\n", problem);
    }
    return problem != NULL;
}
