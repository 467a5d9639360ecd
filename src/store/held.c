#include "store/held.h"

#include "common/bytes.h"

#include <errno.h>

bool held_open(held_object *held, const catalog *all, const object *one)
{
    *held = (held_object){{.fd = object_open(all, one), .size = one->stored}, one->name};
    /* The size of a large one may have come from the cache, and be from before it was cut. */
    struct stat found;
    if (held->file.fd >= 0 && (can_have_base(one) || !one->is_studied)) {
        if (fstat(held->file.fd, &found) != 0) {
            return fail_system(all->store, object_path(all, one).text, "examine");
        }
        held->file.size = (uint64_t)found.st_size;
    }
    return held->file.fd >= 0;
}

/* To find the first header, the library asks for 16 KiB, and it does that more than once. */
static ptrdiff_t read_held(void *file, void *buffer, size_t size, uint64_t offset)
{
    enum { FIRST_HEADERS = 128 };
    return file_content_read(file, buffer, offset == 0 ? min_size(size, FIRST_HEADERS) : size,
                             offset);
}

huff_source held_source(held_object *held)
{
    huff_source source = file_source_of(&held->file);
    source.read_at = held->name.id.size >= LEAST_SKETCHED ? read_held : source.read_at;
    return source;
}

path_text held_path(const session *store, const held_object *held)
{
    return session_path(store, IN_OBJECTS, name_of(&held->name).text);
}

/* A bad sector is damage like any other, and must not bar every later command. */
bool held_fail(session *store, const held_object *held)
{
    const path_text path = held_path(store, held);
    return held->file.error == EIO
               ? fail_data(store, HUFF_ERROR_DAMAGED, path.text, "damaged: the disk cannot read it")
               : file_content_fail(&held->file, store, path.text);
}
