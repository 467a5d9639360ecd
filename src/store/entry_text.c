/* An entry to and from its text. Each has one spelling. */
#include "store/entry.h"

#include "files/path.h"
#include "store/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_LINE "huff-store entry 1\n"

enum { LAST_LINE_SIZE = sizeof "end 01234567\n" - 1, MOST_FIXED_SIZE = 160 /* Of one line. */ };

static bool needs_escape(uint8_t byte)
{
    return byte <= ' ' || byte > '~' || byte == '%';
}

static char *put_name(char *dst, const char *name)
{
    *dst++ = ' ';
    for (; *name != '\0'; name++) {
        if (needs_escape((uint8_t)*name)) {
            dst += sprintf(dst, "%%%02x", (uint8_t)*name);
        } else {
            *dst++ = *name;
        }
    }
    return dst;
}

static char *put_time(char *dst, struct timespec time)
{
    return dst + sprintf(dst, " %" PRId64 ":%09ld", (int64_t)time.tv_sec, (long)time.tv_nsec);
}

static char *put_item(char *dst, const item *next)
{
    dst += sprintf(dst, "%c %04" PRIo32 " %" PRIu32 " %" PRIu32, next->kind, next->mode,
                   next->owner, next->group);
    dst = put_time(put_time(dst, next->accessed), next->modified);
    dst = put_name(dst, next->path[0] != '\0' ? next->path : ".");
    if (next->kind == ITEM_LINK) {
        dst = put_name(dst, next->target);
    } else if (next->kind == ITEM_FILE) {
        dst += sprintf(dst, " %" PRIu64 " " ID_FORMAT, next->size, next->object.size,
                       next->object.crc32);
    }
    *dst++ = '\n';
    return dst;
}

char *entry_format(const entry *tree, size_t *size)
{
    size_t room = sizeof FIRST_LINE + LAST_LINE_SIZE;
    for (const item *next = tree->items; next < tree->items + tree->count; next++) {
        room += MOST_FIXED_SIZE +
                3 * (strlen(next->path) + (next->kind == ITEM_LINK ? strlen(next->target) : 0));
    }
    char *const text = malloc(room);
    if (text == NULL) {
        return NULL;
    }
    char *dst = text + sprintf(text, FIRST_LINE);
    for (size_t i = 0; i < tree->count; i++) {
        dst = put_item(dst, &tree->items[i]);
    }
    dst += sprintf(dst, "end %08" PRIx32 "\n", huff_checksum(0, text, (size_t)(dst - text)));
    *size = (size_t)(dst - text);
    return text;
}

static uint64_t take_field(word_reader *words, uint32_t radix, size_t digits, uint64_t most)
{
    words_expect(words, " ");
    return words_number(words, radix, digits, most);
}

static struct timespec take_time(word_reader *words)
{
    words_expect(words, " ");
    const bool is_negative = words_accept(words, "-");
    const int64_t seconds = (int64_t)words_number(words, 10, 0, INT64_MAX);
    words->is_bad |= is_negative && seconds == 0;
    words_expect(words, ":");
    return (struct timespec){.tv_sec = (time_t)(is_negative ? -seconds : seconds),
                             .tv_nsec = (long)words_number(words, 10, 9, 999999999)};
}

/* The name is written from the space before it on, which leaves room for its NUL. */
static const char *take_name(word_reader *words, char *text)
{
    char *const name = text + (words->next - text);
    words_expect(words, " ");
    size_t length = 0;
    while (!words->is_bad && words->next < words->end && *words->next != ' ' &&
           *words->next != '\n') {
        const bool is_escaped = words_accept(words, "%");
        const uint8_t byte =
            is_escaped ? (uint8_t)words_number(words, 16, 2, UINT8_MAX) : (uint8_t)*words->next++;
        words->is_bad |= byte == 0 || is_escaped != needs_escape(byte);
        name[length++] = (char)byte;
    }
    words->is_bad |= length == 0 || length >= PATH_MAX;
    if (words->is_bad) {
        return "";
    }
    name[length] = '\0';
    return name;
}

static item take_item(word_reader *words, char *text)
{
    item next = {.kind = ITEM_FOLDER};
    if (!words_accept(words, "d")) {
        next.kind = words_accept(words, "l") ? ITEM_LINK : ITEM_FILE;
        words_expect(words, next.kind == ITEM_FILE ? "f" : "");
    }
    next.mode = (uint32_t)take_field(words, 8, 4, 07777);
    next.owner = (uint32_t)take_field(words, 10, 0, UINT32_MAX);
    next.group = (uint32_t)take_field(words, 10, 0, UINT32_MAX);
    next.accessed = take_time(words);
    next.modified = take_time(words);
    next.path = take_name(words, text);
    if (next.kind == ITEM_LINK) {
        next.target = take_name(words, text);
    } else if (next.kind == ITEM_FILE) {
        next.size = take_field(words, 10, 0, INT64_MAX);
        words_expect(words, " ");
        next.object = words_id(words);
        words->is_bad |= next.size > next.object.size;
    }
    words_expect(words, "\n");
    return next;
}

/* It must come next in order, and be a plain name in a folder that has come already. */
static bool belongs(const entry *tree, const char *path)
{
    const char *const name = last_component(path);
    char folder[PATH_MAX];
    path_parent(folder, path);
    const item *const parent = entry_find(tree, folder);
    return path[0] != '/' && is_plain_name(name, strlen(name)) && parent != NULL &&
           parent->kind == ITEM_FOLDER && path_order(tree->items[tree->count - 1].path, path) < 0;
}

/* Checks the first and last lines, and leaves `words` with those between. */
static huff_status take_ends(word_reader *words)
{
    const char *const text = words->next;
    word_reader last = *words;
    words_expect(words, "huff-store entry ");
    const uint64_t version = words_number(words, 10, 0, UINT32_MAX);
    words_expect(words, "\n");
    if (words->is_bad || words->end - words->next < LAST_LINE_SIZE) {
        return HUFF_ERROR_DAMAGED;
    }
    words->end -= LAST_LINE_SIZE;
    last.next = words->end;
    words_expect(&last, "end");
    const uint64_t check = take_field(&last, 16, 8, UINT32_MAX);
    words_expect(&last, "\n");
    if (last.is_bad || version == 0) {
        return HUFF_ERROR_DAMAGED;
    }
    if (check != huff_checksum(0, text, (size_t)(words->end - text))) {
        return HUFF_ERROR_CHECKSUM;
    }
    return version > 1 ? HUFF_ERROR_NEWER : HUFF_OK;
}

huff_status entry_parse(entry *result, char *text, size_t size)
{
    *result = (entry){.text = text};
    word_reader words = {text, text + size, false};
    const huff_status status = take_ends(&words);
    if (status != HUFF_OK) {
        return status;
    }
    enum { LEAST_LINE_SIZE = sizeof "d 0000 0 0 0:000000000 0:000000000 .\n" - 1 };
    result->items = calloc(size / LEAST_LINE_SIZE + 1, sizeof *result->items);
    if (result->items == NULL) {
        return HUFF_ERROR_MEMORY;
    }
    item top = take_item(&words, text);
    words.is_bad |= strcmp(top.path, ".") != 0 || top.kind == ITEM_LINK;
    top.path = "";
    result->items[result->count++] = top;
    while (!words.is_bad && words.next < words.end) {
        const item next = take_item(&words, text);
        words.is_bad |= !belongs(result, next.path);
        result->items[result->count++] = next;
    }
    return words.is_bad ? HUFF_ERROR_DAMAGED : HUFF_OK;
}
