target_sources(huff_objects PRIVATE base.c landmarks.c spans.c view.c)
