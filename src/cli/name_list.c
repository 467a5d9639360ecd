#include "cli/name_list.h"

#include "cli/job/input.h"

#include <stdlib.h>
#include <string.h>

static int append(void *context, const void *data, size_t size)
{
    name_list *const list = context;
    if (size > list->capacity - list->size) {
        const size_t capacity = 2 * list->size + size;
        char *const text = list->size < SIZE_MAX / 4 ? realloc(list->text, capacity) : NULL;
        if (text == NULL) {
            return -1;
        }
        list->text = text;
        list->capacity = capacity;
    }
    memcpy(list->text + list->size, data, size);
    list->size += size;
    return 0;
}

/* Every name in the text ends in `separator`. */
static bool split(name_list *list, options *chosen, char separator)
{
    size_t most = chosen->file_count;
    for (size_t i = 0; i < list->size; i++) {
        if (list->text[i] == separator) {
            list->text[i] = '\0';
            most++;
        }
    }
    list->names = calloc(most + 1, sizeof *list->names);
    if (list->names == NULL) {
        return false;
    }
    memcpy(list->names, chosen->files, chosen->file_count * sizeof *list->names);
    chosen->files = list->names;
    for (char *name = list->text; name < list->text + list->size; name += strlen(name) + 1) {
        static char file_named_dash[] = "./-";
        if (*name != '\0') {
            list->names[chosen->file_count++] = strcmp(name, "-") == 0 ? file_named_dash : name;
        }
    }
    return true;
}

static bool read_names(name_list *list, options *chosen, input *in)
{
    const char separator = chosen->null_separated ? '\0' : '\n';
    const huff_status status = input_copy(in, &(huff_sink){list, append});
    if (status == HUFF_ERROR_READ) {
        return input_fail(in);
    }
    if (!chosen->null_separated && list->size > 0 && memchr(list->text, '\0', list->size) != NULL) {
        return fail(in->name, "has a zero byte; if that is what ends each name, add --null");
    }
    return (status == HUFF_OK && append(list, &separator, 1) == 0 &&
            split(list, chosen, separator)) ||
           fail(in->name, "%s", huff_status_message(HUFF_ERROR_MEMORY));
}

bool name_list_read(name_list *list, options *chosen)
{
    const bool is_stdin = strcmp(chosen->files_from, "-") == 0;
    input in;
    if (!input_open(&in, &(entry){.path = is_stdin ? NULL : chosen->files_from})) {
        return false;
    }
    const bool ok = read_names(list, chosen, &in);
    if (ok && chosen->file_count == 0) {
        notice(in.name, "nothing to do: it names no file");
    }
    input_close(&in);
    return ok;
}

void name_list_free(name_list *list)
{
    free(list->text);
    free(list->names);
}
