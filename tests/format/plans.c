#include "plans.h"

#include "builder/builder.h"
#include "verdict.h"

void assert_payload_expands(const byte_array *payload, const byte_array *base,
                            const byte_array *content)
{
    coded_content chunk = {.content = copy_of(content->data, content->size),
                           .tag = base != NULL ? BASE_CHUNK : 0};
    if (base != NULL) {
        put_base_fields(&chunk.payload, base, 0, content->size);
    }
    bytes_append(&chunk.payload, payload->data, payload->size);
    stream_builder builder = {0};
    begin_frame(&builder, NULL);
    add_coded_chunk(&builder, chunk);
    end_frame(&builder);
    assert_expands(&builder.stream, NULL, base, content);
    free_builder(&builder);
}
