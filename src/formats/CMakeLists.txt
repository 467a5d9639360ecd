target_sources(huff_objects PRIVATE
  algs4_read.c algs4_write.c
  deflate_block.c deflate_code.c gzip_read.c gzip_write.c)
