#include "hdf5/contexts.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Exchanging a pointer needs no lock, which a fork could leave held. */
static _Atomic(context *) kept_encoder;
static _Atomic(context *) kept_decoder;

static void discard(context *self)
{
    if (self != NULL) {
        huff_encoder_free(self->encoder);
        huff_decoder_free(self->decoder);
        free(self);
    }
}

/* HDF5 unloads its plugins when it closes, and no thread may outlive the code that it runs. */
__attribute__((destructor)) static void discard_all(void)
{
    discard(atomic_exchange(&kept_encoder, NULL));
    discard(atomic_exchange(&kept_decoder, NULL));
}

/* One unless HUFF_THREADS says more, since programs that use HDF5 often run one to a core. */
static int32_t thread_count(void)
{
    const char *const text = getenv("HUFF_THREADS");
    const long count = text == NULL ? 1 : strtol(text, NULL, 10);
    return count < 1 ? 1 : count > HUFF_MAX_THREADS ? HUFF_MAX_THREADS : (int32_t)count;
}

static huff_status take(context **taken, bool encodes, huff_options options)
{
    options.threads = thread_count();
    context *self = atomic_exchange(encodes ? &kept_encoder : &kept_decoder, NULL);
    huff_status status = HUFF_OK;
    /* The options have no padding. NOLINTNEXTLINE(bugprone-suspicious-memory-comparison) */
    if (self == NULL || memcmp(&self->options, &options, sizeof options) != 0) {
        discard(self);
        self = calloc(1, sizeof *self);
        status = self == NULL ? HUFF_ERROR_MEMORY
                 : encodes    ? huff_encoder_create(&self->encoder, &options)
                              : huff_decoder_create(&self->decoder, &options);
    }
    if (status != HUFF_OK) {
        discard(self);
        *taken = NULL;
        return status;
    }
    self->options = options;
    *taken = self;
    return HUFF_OK;
}

huff_status take_encoder(context **taken, int32_t level, bool is_long)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.level = level;
    options.long_mode = is_long;
    return take(taken, true, options);
}

huff_status take_decoder(context **taken)
{
    return take(taken, false, (huff_options)HUFF_OPTIONS_INIT);
}

void give_back(context *taken)
{
    if (taken == NULL) {
        return;
    }
    if (taken->encoder != NULL) {
        huff_encoder_reset(taken->encoder);
    } else {
        huff_decoder_reset(taken->decoder);
    }
    discard(atomic_exchange(taken->encoder != NULL ? &kept_encoder : &kept_decoder, taken));
}
