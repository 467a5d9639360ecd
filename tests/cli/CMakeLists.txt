find_package(Python3 3.9 REQUIRED COMPONENTS Interpreter)

set(environment
  PYTHONDONTWRITEBYTECODE=1 HUFF=$<TARGET_FILE:huff> HUFF_SHARED_DIR=${HUFF_SHARED_DIR})

# The same command, with calls that fail, stop or raise a signal on request. The names are glibc's.
include(CheckSymbolExists)
check_symbol_exists(__GLIBC__ stdlib.h HUFF_HAVE_GLIBC)
if(HUFF_HAVE_GLIBC)
  add_library(huff_faults OBJECT faults.c)
  target_link_libraries(huff_faults PRIVATE huff_command)
  add_executable(huff_faulty machine.c $<TARGET_OBJECTS:huff_faults>)
  target_link_libraries(huff_faulty PRIVATE huff_command Threads::Threads)
  set(wrapped
      malloc calloc realloc aligned_alloc posix_memalign scandir64 tsearch pthread_create
      open64 mkstemp64 mkdir fstat64 lstat64 read pread64 write fchmod fchown fsync close
      rename renameat2 link unlink lseek64 ftruncate64 syncfs fgetxattr fsetxattr fremovexattr)
  set(HUFF_WRAPPED_CALLS ${wrapped} PARENT_SCOPE)
  foreach(call ${wrapped} huff_encoder_create fopen64 sched_getaffinity)
    target_link_options(huff_faulty PRIVATE LINKER:--wrap=${call})
  endforeach()
  list(APPEND environment HUFF_FAULTY=$<TARGET_FILE:huff_faulty>)
endif()

function(add_command_test name)
  add_test(NAME cli.${name}
           COMMAND Python3::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  set(labels cli ${ARGN})
  set_tests_properties(cli.${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS "${labels}" SKIP_RETURN_CODE 77 TIMEOUT 300)
endfunction()

foreach(name
    access base damage faults folders formats guest gzip_habits holes inputs list long
    manuals
    messages metadata options outputs parts ranges remove round_trip salvage signals
    tables terminal)
  add_command_test(${name})
endforeach()
foreach(name corpus large)
  add_command_test(${name} release)
endforeach()
