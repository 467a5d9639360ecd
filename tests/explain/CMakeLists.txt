find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(environment
  PYTHONDONTWRITEBYTECODE=1 PYTHONUTF8=1 HUFF_EXPLAIN=$<TARGET_FILE:huff-explain>
  HUFF=$<TARGET_FILE:huff> HUFF_SHARED_DIR=${HUFF_SHARED_DIR})

foreach(name built docs given inputs messages pictures textbook)
  add_test(NAME explain.${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(explain.${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS explain TIMEOUT 300)
endforeach()
