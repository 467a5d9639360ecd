foreach(name chooser code distinct filter one_call parts range source_size streaming table)
  huff_add_unit_test(${name} test_${name}.c)
endforeach()
huff_add_unit_test(error_place test_error_place.c damage.c)
huff_add_unit_test(salvage test_salvage.c damage.c)
huff_add_unit_test(salvage_hostile test_salvage_hostile.c damage.c)
set_tests_properties(unit.salvage_hostile PROPERTIES LABELS "unit;release") # It reads the clock.

# A sanitizer makes stack frames larger, and the thread sanitizer refuses threads after a fork.
foreach(name fork stack)
  huff_add_unit_test(${name} test_${name}.c)
  set_tests_properties(unit.${name} PROPERTIES LABELS "unit;release")
endforeach()

# The linker sends the library's calls of malloc and mmap through the test.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  huff_add_unit_test(allocation test_allocation.c)
  target_link_options(test_allocation PRIVATE -Wl,--wrap=malloc,--wrap=calloc,--wrap=mmap,--wrap=mmap64)
  huff_add_unit_test(heap test_heap.c)
  set_tests_properties(unit.heap PROPERTIES LABELS "unit;release")
endif()

foreach(name kernels shape_kernels step_kernels)
  huff_add_unit_test(${name} test_${name}.c guarded.c)
endforeach()
target_link_libraries(test_step_kernels PRIVATE m) # For the rounding modes.
