target_sources(huff_objects PRIVATE
  description.c filter.c names.c palette.c repeats.c)
