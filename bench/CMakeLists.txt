# Only the static libzstd exposes huff0, its Huffman coder.
find_path(HUFF_ZSTD_INCLUDE_DIR zstd.h REQUIRED)
find_library(HUFF_ZSTD_ARCHIVE libzstd.a REQUIRED)

add_executable(huff-bench main.c codecs.c huff0.c)
target_include_directories(huff-bench SYSTEM PRIVATE ${HUFF_ZSTD_INCLUDE_DIR})
target_link_libraries(huff-bench PRIVATE huff_static ZLIB::ZLIB ${HUFF_ZSTD_ARCHIVE} m)
