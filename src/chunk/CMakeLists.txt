target_sources(huff_objects PRIVATE
  classes.c fields.c masks.c payload_read.c payload_write.c words.c)
