target_sources(huff_objects PRIVATE judge.c needs.c patchwork.c salvage.c scan.c)
