#include "support/content.h"

#include "common/bytes.h"

byte_array make_prose(size_t size, uint64_t seed)
{
    static const char LETTERS[] = "      eeeeetttaaaooiinnsshhrrdlcumwfgypbvk,.\n";
    const byte_array array = bytes_zeroed(size);
    for (size_t i = 0; i < size; i++) {
        array.data[i] = (uint8_t)LETTERS[random_below(&seed, sizeof LETTERS - 1)];
    }
    return array;
}

static void put_element(const byte_array *array, size_t at, uint64_t value, size_t width,
                        bool big_endian)
{
    for (size_t i = 0; i < width && at + i < array->size; i++) {
        array->data[at + i] = (uint8_t)(value >> 8 * (big_endian ? width - 1 - i : i));
    }
}

byte_array make_weights(size_t size, size_t width, bool big_endian, uint64_t seed)
{
    const byte_array array = bytes_zeroed(size);
    for (size_t at = 0; at < size; at += width) {
        const uint64_t bits = random_next(&seed);
        const float weight = (float)((int64_t)(bits >> 32) - (int64_t)(bits & 0xFFFFFFFF)) * 1e-11F;
        uint32_t word = 0;
        memcpy(&word, &weight, sizeof word);
        put_element(&array, at, word >> 8 * (4 - width), width, big_endian);
    }
    return array;
}

byte_array make_signal(size_t size, size_t width, size_t channels, bool big_endian, uint64_t seed)
{
    const byte_array array = bytes_zeroed(size);
    int64_t level[32] = {0};
    int64_t slope[32] = {0};
    for (size_t at = 0, channel = 0; at < size; at += width, channel = (channel + 1) % channels) {
        /* A spring that is pushed at random, and slowly loses energy. */
        slope[channel] +=
            (int64_t)random_below(&seed, 8193) - 4096 - level[channel] / 512 - slope[channel] / 128;
        level[channel] += slope[channel];
        const int64_t value = width == 1 ? level[channel] / 8192 : level[channel] / 64;
        put_element(&array, at, (uint64_t)value, width, big_endian);
    }
    return array;
}

static byte_array make_stretch(size_t kind, size_t size, uint64_t seed)
{
    switch (kind % 7) {
    case 0:
        return make_prose(size, seed);
    case 1:
        return make_weights(size, 4, false, seed);
    case 2:
        return make_signal(size, 2, 2, true, seed);
    case 3:
        return make_noise(size, seed);
    case 4:
        return make_signal(size, 1, 3, false, seed);
    case 5:
        return bytes_zeroed(size);
    default:
        return make_skewed(size, 256, seed);
    }
}

byte_array make_mixture(size_t size, uint64_t seed)
{
    const byte_array array = bytes_zeroed(size);
    for (size_t done = 0, kind = (size_t)seed; done < size; kind++) {
        const size_t length =
            min_size(size - done, 1 + size / 8 + random_below(&seed, size / 8 + 1));
        const byte_array stretch = make_stretch(kind, length, seed);
        memcpy(array.data + done, stretch.data, length);
        free(stretch.data);
        done += length;
    }
    return array;
}

/* A stretch with a few bytes put in, and a few taken out, after every `run`. */
static void append_edited(byte_array *out, const byte_array *stretch, size_t run, uint64_t *seed)
{
    const size_t inserted = random_below(seed, 9);
    const size_t deleted = random_below(seed, 2) * random_below(seed, 40);
    for (size_t done = 0; done < stretch->size; done += run + deleted) {
        bytes_append(out, stretch->data + done,
                     stretch->size - done < run ? stretch->size - done : run);
        const uint64_t literal = random_next(seed);
        bytes_append(out, &literal, inserted);
    }
}

byte_array make_collage(size_t size, const byte_array *sources, size_t count,
                        const byte_array *script)
{
    byte_array out = {0};
    uint64_t seed = 1;
    for (size_t step = 0; out.size < size; step++) {
        const size_t choice = script->size > 0 ? script->data[step % script->size] : 0;
        seed += choice;
        const byte_array *const from =
            choice % 4 == 1 && out.size > 0 ? &out : &sources[random_below(&seed, count)];
        const size_t length = 1 + random_below(&seed, (size_t)2000 << choice / 32);
        const size_t start = random_below(&seed, from->size + 1);
        byte_array stretch = make_noise(choice % 4 == 0 ? length : 0, seed);
        if (choice % 4 != 0 && start < from->size) {
            bytes_append(&stretch, from->data + start,
                         from->size - start < length ? from->size - start : length);
        }
        for (size_t i = 0; (choice & 4) != 0 && i < stretch.size;
             i += 1 + random_below(&seed, 300)) {
            stretch.data[i] ^= 1;
        }
        append_edited(&out, &stretch, (choice & 8) != 0 ? 20 + random_below(&seed, 4000) : length,
                      &seed);
        free(stretch.data);
    }
    out.size = size;
    return out;
}

huff_options options_with(int32_t level, int32_t threads)
{
    huff_options options = HUFF_OPTIONS_INIT;
    options.level = level;
    options.threads = threads;
    return options;
}

byte_array compressed(const byte_array *content, const huff_options *options)
{
    byte_array packed = bytes_zeroed(huff_compress_bound(content->size));
    assert_int_equal(huff_compress(packed.data, packed.capacity, &packed.size, content->data,
                                   content->size, options),
                     HUFF_OK);
    return packed;
}

byte_array compressed_in_pieces(const byte_array *content, size_t piece)
{
    byte_array packed = bytes_zeroed(content->size + (content->size / piece + 1) * 48);
    huff_encoder *encoder = NULL;
    assert_int_equal(huff_encoder_create(&encoder, NULL), HUFF_OK);
    huff_buffers buffers = {content->data, 0, packed.data, packed.size};
    for (size_t done = 0; done < content->size; done += piece) {
        buffers.in_size = min_size(piece, content->size - done);
        assert_int_equal(huff_encode(encoder, &buffers, HUFF_FLUSH), HUFF_OK);
    }
    assert_int_equal(huff_encode(encoder, &buffers, HUFF_FINISH), HUFF_OK);
    huff_encoder_free(encoder);
    packed.size -= buffers.out_size;
    return packed;
}

void assert_expands_to(const byte_array *packed, const byte_array *content,
                       const huff_options *options)
{
    /* Exact copies, so that AddressSanitizer sees any step outside either buffer. */
    const byte_array exact = bytes_zeroed(packed->size);
    memcpy(exact.data, packed->data, packed->size);
    byte_array restored = bytes_zeroed(content->size);
    assert_int_equal(huff_decompress(restored.data, restored.capacity, &restored.size, exact.data,
                                     exact.size, options),
                     HUFF_OK);
    assert_bytes_equal(&restored, content);
    free(exact.data);
    free(restored.data);
}
