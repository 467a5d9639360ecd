find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(environment
  PYTHONDONTWRITEBYTECODE=1 HUFF=$<TARGET_FILE:huff> HUFF_SHARED=$<TARGET_FILE:huff_shared>
  HUFF_STATIC=$<TARGET_FILE:huff_static> CC=${CMAKE_C_COMPILER} "CFLAGS=${CMAKE_C_FLAGS}")

function(add_package_test name)
  add_test(NAME package.${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set(labels package ${ARGN})
  set_tests_properties(package.${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS "${labels}" SKIP_RETURN_CODE 77 TIMEOUT 300)
endfunction()

add_executable(small_thread consumer/small_thread.c)
target_link_libraries(small_thread PRIVATE huff_shared Threads::Threads)
add_test(NAME package.small_thread COMMAND small_thread)
set_tests_properties(package.small_thread PROPERTIES LABELS "package;release")

add_package_test(bench)
add_package_test(examples)
# A sanitizer adds symbols of its own, and must be linked into whatever loads the library.
foreach(name cplusplus exports parallel wanting)
  add_package_test(${name} release)
endforeach()
