# An object library, so that the tests can link the same code against failing system calls.
add_library(huff_command OBJECT
  main.c name_list.c names.c options.c
  job/bases.c job/coder.c job/convert.c job/descriptors.c job/holdback.c job/identify.c
  job/input.c job/lineage.c job/links.c job/mirror.c job/output.c job/removals.c job/train.c
  job/turn.c job/walk.c
  show/bad_filter.c show/base_words.c show/list.c show/losses.c show/report.c show/tally.c)
target_link_libraries(huff_command PUBLIC huff_console huff_files huff_static)

add_executable(huff)
target_link_libraries(huff PRIVATE huff_command)
