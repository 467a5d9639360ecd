/* Any lines as an entry of a store. One that is accepted is safe to restore, and spelt one way. */
#include "files/path.h"
#include "fuzz/choices.h"
#include "store/entry.h"

#include <stdio.h>

static void check_item(const entry *tree, const item *thing)
{
    assert_ptr_equal(entry_find(tree, thing->path), thing);
    assert_ptr_equal(entry_resolve(tree, thing->path, false), thing);
    const item *const end = entry_resolve(tree, thing->path, true);
    assert_true(end == NULL ? thing->kind == ITEM_LINK : end->kind != ITEM_LINK);
    assert_true(thing->kind == ITEM_FOLDER || entry_skip(tree, thing) == thing + 1);
    char fenced[PATH_MAX + 2];
    snprintf(fenced, sizeof fenced, "/%s/", thing->path);
    assert_true(thing == tree->items || strstr(fenced, "//") == NULL);
    assert_true(strstr(fenced, "/../") == NULL && strstr(fenced, "/./") == NULL);
}

static void try_text(const byte_array *text)
{
    const byte_array copy = bytes_zeroed(text->size);
    entry tree;
    if (text->size > 0) {
        memcpy(copy.data, text->data, text->size);
    }
    if (entry_parse(&tree, (char *)copy.data, copy.size) == HUFF_OK) {
        for (size_t i = 0; i < tree.count; i++) {
            check_item(&tree, &tree.items[i]);
        }
        byte_array again = {0};
        again.data = (uint8_t *)entry_format(&tree, &again.size);
        assert_bytes_equal(&again, text);
        free(again.data);
    }
    entry_free(&tree);
}

int LLVMFuzzerTestOneInput(const uint8_t *input, size_t size)
{
    fuzz_choices choices;
    byte_array text = split_input(&choices, input, size);
    try_text(&text);
    char last_line[16];
    snprintf(last_line, sizeof last_line, "end %08x\n", huff_checksum(0, text.data, text.size));
    bytes_append(&text, last_line, strlen(last_line));
    try_text(&text);
    free(text.data);
    return 0;
}
