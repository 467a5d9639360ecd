/* A round trip through an installed libhuff. It is valid C and valid C++. */
#include <huff.h>
#include <huff_code.h>

#include <stdio.h>
#include <string.h>

static uint8_t original[600000], packed[sizeof original], restored[sizeof original];
static huff_trie trie;

int main(void)
{
    for (size_t i = 0; i < sizeof original; i++) {
        original[i] = (uint8_t)("abracadabra"[i % 11]);
    }
    huff_options options = HUFF_OPTIONS_INIT;
    options.threads = 2;
    size_t packed_size = 0;
    size_t size = 0;
    huff_status status =
        huff_compress(packed, sizeof packed, &packed_size, original, sizeof original, &options);
    if (status == HUFF_OK) {
        status = huff_decompress(restored, sizeof restored, &size, packed, packed_size, NULL);
    }
    if (status == HUFF_OK) {
        const uint64_t weights[] = {5, 2, 2, 1, 1};
        status = huff_trie_build(&trie, weights, 5, NULL, NULL);
    }
    if (status != HUFF_OK) {
        fprintf(stderr, "%s\n", huff_status_message(status));
        return 1;
    }
    if (size != sizeof original || memcmp(original, restored, size) != 0 ||
        packed_size > size / 2 || trie.nodes[trie.root].weight != 11 ||
        strcmp(huff_version(), HUFF_VERSION) != 0) {
        fputs("wrong result\n", stderr);
        return 1;
    }
    return 0;
}
