# An object library, so that the tests can link the same code against failing system calls.
add_library(huff_command OBJECT
  acl.c base_file.c cgroup.c coder.c convert.c cpus.c descriptors.c environment.c file_set.c
  holes.c identify.c input.c list.c losses.c main.c message.c metadata.c mirror.c names.c
  numbers.c options.c output.c progress.c report.c staging.c system.c tally.c text.c
  train.c walk.c)
target_link_libraries(huff_command PUBLIC huff_static)

add_executable(huff)
target_link_libraries(huff PRIVATE huff_command)
