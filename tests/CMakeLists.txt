find_path(HUFF_CMOCKA_INCLUDE_DIR cmocka.h REQUIRED)
find_library(HUFF_CMOCKA_LIBRARY cmocka REQUIRED)
set(HUFF_SHARED_DIR "${PROJECT_SOURCE_DIR}/../shared" CACHE PATH
    "Optional folder of real files (corpus/, algs4/) that the tests also run over")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

add_library(huff_test_support STATIC support/support.c support/content.c)
target_include_directories(huff_test_support PUBLIC . ${PROJECT_SOURCE_DIR}/src)
target_include_directories(huff_test_support SYSTEM PUBLIC ${HUFF_CMOCKA_INCLUDE_DIR})
target_link_libraries(huff_test_support PUBLIC huff_static ZLIB::ZLIB Threads::Threads
                      ${HUFF_CMOCKA_LIBRARY})

# huff_add_unit_test(NAME SOURCE...): a cmocka program that may include the library's own headers.
function(huff_add_unit_test name)
  add_executable(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE huff_test_support)
  add_test(NAME unit.${name} COMMAND test_${name})
  set_tests_properties(unit.${name} PROPERTIES LABELS unit)
endfunction()

add_subdirectory(unit)
add_subdirectory(format)
add_subdirectory(other_formats)
add_subdirectory(fuzz)
add_subdirectory(cli)
add_subdirectory(store)
add_subdirectory(explain)
add_subdirectory(package)
add_subdirectory(python)
