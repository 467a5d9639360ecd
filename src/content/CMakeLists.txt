target_sources(huff_objects PRIVATE chain.c id_set.c level.c part.c provider.c view.c)
