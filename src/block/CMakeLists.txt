target_sources(huff_objects PRIVATE
  block_read.c block_write.c by_node.c by_symbol.c map.c plane.c split.c)
