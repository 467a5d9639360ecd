target_sources(huff_objects PRIVATE
  input.c io.c output.c pages.c pipeline.c read_buffer.c)
