# What huff and huff-store share in talking to their user.
add_library(huff_console STATIC
  arguments.c environment.c message.c numbers.c progress.c standard_output.c text.c)
target_include_directories(huff_console PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(huff_console PUBLIC huff_files Threads::Threads)
