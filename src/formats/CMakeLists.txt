target_sources(huff_objects PRIVATE
  algs4_read.c algs4_write.c
  deflate_block.c deflate_code.c deflate_limit.c gzip_read.c gzip_write.c)
