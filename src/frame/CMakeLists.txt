target_sources(huff_objects PRIVATE
  checksum.c edits.c expand.c ledger.c map.c pack.c reader.c records.c reference.c table.c trial.c)
