foreach(name code filter kernels one_call range streaming table)
  huff_add_unit_test(${name} test_${name}.c)
endforeach()
huff_add_unit_test(error_place test_error_place.c damage.c)
huff_add_unit_test(salvage test_salvage.c damage.c)
huff_add_unit_test(salvage_hostile test_salvage_hostile.c damage.c)

# The linker sends the library's calls of malloc through the test, which counts them.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  huff_add_unit_test(allocation test_allocation.c)
  target_link_options(test_allocation PRIVATE -Wl,--wrap=malloc,--wrap=calloc)
endif()
