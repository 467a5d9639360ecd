# What the programs share. Only part_files.c uses the library.
add_library(huff_files STATIC
  acl.c cgroup.c cpus.c file_set.c folder.c holes.c metadata.c part_files.c
  path.c staging.c system.c)
target_include_directories(huff_files PUBLIC .. ${PROJECT_SOURCE_DIR}/include)
set_target_properties(huff_files PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
