huff_add_unit_test(sketch test_sketch.c)
target_link_libraries(test_sketch PRIVATE huff_store)

find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)
set(environment PYTHONDONTWRITEBYTECODE=1 HUFF=$<TARGET_FILE:huff>
    PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/cli)

# The same command, with calls that fail, stop or raise a signal on request.
if(HUFF_HAVE_GLIBC)
  add_executable(huff_store_faulty faults.c $<TARGET_OBJECTS:huff_faults>)
  target_link_libraries(huff_store_faulty PRIVATE huff_store_command)
  foreach(call ${HUFF_WRAPPED_CALLS}
      openat64 mkdirat stat64 fstatat64 faccessat realpath readlink readdir64 fdopendir renameat
      unlinkat rmdir symlinkat fchownat futimens utimensat flock)
    target_link_options(huff_store_faulty PRIVATE LINKER:--wrap=${call})
  endforeach()
  list(APPEND environment HUFF_FAULTY=$<TARGET_FILE:huff_store_faulty>)
endif()

foreach(name access commands damage faults format model reading sharing turns)
  add_test(NAME store.${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set_tests_properties(store.${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS store SKIP_RETURN_CODE 77 TIMEOUT 900)
endforeach()
