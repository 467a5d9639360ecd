target_sources(huff_objects PRIVATE
  filter.c names.c)
