target_sources(huff_objects PRIVATE align.c history.c landmarks.c locate.c spans.c survey.c tracks.c)
