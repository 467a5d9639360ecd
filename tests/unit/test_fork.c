/* A forked child can use or free a threaded context that was idle, and so can its parent. */
#include <sys/wait.h>
#include <unistd.h>

#include "support/content.h"

typedef struct contexts {
    huff_encoder *encoder;
    huff_decoder *decoder;
    byte_array content;
    byte_array packed;
    byte_array restored;
} contexts;

/* cmocka's assertions would carry on with the other tests in the child. */
static bool round_trips(const contexts *pair)
{
    memset(pair->restored.data, 0, pair->restored.size);
    huff_buffers buffers = {pair->content.data, pair->content.size, pair->packed.data,
                            pair->packed.size};
    if (huff_encode(pair->encoder, &buffers, HUFF_FINISH) != HUFF_OK) {
        return false;
    }
    buffers = (huff_buffers){pair->packed.data, pair->packed.size - buffers.out_size,
                             pair->restored.data, pair->restored.size};
    return huff_decode(pair->decoder, &buffers, HUFF_FINISH) == HUFF_OK &&
           memcmp(pair->restored.data, pair->content.data, pair->content.size) == 0;
}

/* In a child, does `jobs` round trips and forks again, `generations` deep. Each frees the pair. */
static bool works_in_child(const contexts *pair, size_t jobs, size_t generations)
{
    const pid_t child = fork();
    if (child == 0) {
        alarm(20);
        bool works = true;
        for (size_t i = 0; i < jobs; i++) {
            works &= round_trips(pair);
        }
        works &= generations == 1 || works_in_child(pair, jobs, generations - 1);
        huff_encoder_free(pair->encoder);
        huff_decoder_free(pair->decoder);
        _exit(works ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    int status = -1;
    return child > 0 && waitpid(child, &status, 0) == child && status == 0;
}

static void idle_contexts_survive_a_fork(void **state)
{
    (void)state;
    const size_t size = 5 * TEST_CHUNK;
    contexts pair = {NULL, NULL, make_skewed(size, 9, 1), bytes_zeroed(huff_compress_bound(size)),
                     bytes_zeroed(size)};
    const huff_options options = options_with(HUFF_LEVEL_FAST, 4);
    assert_int_equal(huff_encoder_create(&pair.encoder, &options), HUFF_OK);
    assert_int_equal(huff_decoder_create(&pair.decoder, &options), HUFF_OK);
    /* The first fork is before any thread has started, and the rest as they are falling asleep. */
    for (size_t round = 0; round < 9; round++) {
        assert_true(works_in_child(&pair, (round + 2) % 3, 2));
        assert_true(round_trips(&pair));
    }
    huff_encoder_free(pair.encoder);
    huff_decoder_free(pair.decoder);
    free(pair.content.data);
    free(pair.packed.data);
    free(pair.restored.data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(idle_contexts_survive_a_fork)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
