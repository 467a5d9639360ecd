target_sources(huff_objects PRIVATE
  entropy.c huffman.c outline.c regroup.c trie.c)

include(logs.cmake)
write_logs(${CMAKE_CURRENT_BINARY_DIR}/logs.c)
target_sources(huff_objects PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/logs.c)
