target_sources(huff_objects PRIVATE
  classes.c description.c distinct.c fields.c filter.c multiples.c names.c palette.c repeats.c)
