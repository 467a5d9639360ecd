target_sources(huff_objects PRIVATE
  payload_read.c payload_write.c words.c)
