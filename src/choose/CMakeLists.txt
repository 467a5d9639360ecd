target_sources(huff_objects PRIVATE
  choose.c survey.c)
