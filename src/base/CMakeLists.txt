target_sources(huff_objects PRIVATE base.c landmarks.c pack.c spans.c view.c)
