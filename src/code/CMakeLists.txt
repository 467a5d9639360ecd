target_sources(huff_objects PRIVATE
  entropy.c huffman.c limit.c outline.c regroup.c trie.c)
