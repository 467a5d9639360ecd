#include "salvage/needs.h"

#include "content/content.h"
#include "frame/table.h"

enum { SURE_FAILURES = 4, LIKELY_FAILURES = 2 };

static bool has_table_blocks(const salvage_needs *needs, const frame_record *chunk,
                             const uint8_t *payload)
{
    huff_chunk_info info = {0};
    chunk_outline outline;
    return chunk->tag != TAG_STORED_CHUNK &&
           huff_chunk_outline(&outline, &info, needs->scratch, chunk, payload) == HUFF_OK &&
           info.table_blocks > 0;
}

static huff_status verdict(const need_evidence *evidence, uint32_t enough)
{
    return !evidence->is_met && evidence->failures >= enough ? evidence->status : HUFF_OK;
}

static huff_status weigh(need_evidence *evidence, huff_status status)
{
    evidence->is_met |= status == HUFF_OK;
    evidence->failures += status != HUFF_OK;
    evidence->status = status;
    return verdict(evidence, SURE_FAILURES);
}

static huff_status note_table(salvage_needs *needs, const frame_header *header,
                              const frame_record *chunk, const uint8_t *payload, huff_status result)
{
    if (header != NULL) {
        /* A table that works is the right one, whatever has become of the header's id. */
        const huff_status named = huff_table_check(needs->table, header);
        needs->of_table.is_met |= header->has_table && named == HUFF_OK;
        return result != HUFF_OK && named != HUFF_OK && has_table_blocks(needs, chunk, payload)
                   ? named
                   : HUFF_OK;
    }
    if (needs->of_table.is_met || (result == HUFF_OK && needs->table == NULL) ||
        !has_table_blocks(needs, chunk, payload)) {
        return HUFF_OK;
    }
    const huff_status fault =
        needs->table == NULL ? HUFF_ERROR_TABLE_MISSING : HUFF_ERROR_TABLE_WRONG;
    return weigh(&needs->of_table, result == HUFF_OK ? HUFF_OK : fault);
}

huff_status huff_needs_note(salvage_needs *needs, const frame_header *header,
                            const frame_record *chunk, const uint8_t *payload, huff_status result)
{
    needs->has_verified |= result == HUFF_OK;
    needs->of_base.is_met |= result == HUFF_OK && needs_part(chunk);
    if (is_about_base(result)) {
        return weigh(&needs->of_base, result);
    }
    return note_table(needs, header, chunk, payload, result);
}

huff_status huff_needs_conclude(const salvage_needs *needs)
{
    /* What a chunk says of the base has a checksum of its own, so one chunk's word is enough. */
    const huff_status status = verdict(&needs->of_table, needs->has_verified ? LIKELY_FAILURES : 1);
    return status != HUFF_OK ? status : verdict(&needs->of_base, 1);
}
