target_sources(huff_objects PRIVATE
  checksum.c expand.c ledger.c reader.c records.c seek.c table.c)
