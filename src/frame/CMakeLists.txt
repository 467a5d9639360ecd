target_sources(huff_objects PRIVATE
  checksum.c expand.c ledger.c reader.c records.c seek.c table.c
  salvage/judge.c salvage/needs.c salvage/patchwork.c salvage/salvage.c salvage/scan.c)
