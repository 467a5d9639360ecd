target_sources(huff_objects PRIVATE
  base.c)
