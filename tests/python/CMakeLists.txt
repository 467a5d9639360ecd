set(HUFF_TEST_VENV "" CACHE PATH "An environment made by scripts/venv, for the tests that need PyPI")

if(NOT CMAKE_CROSSCOMPILING)
  find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
endif()

# add_python_test(NAME INTERPRETER WHY_SKIPPED VARIABLE=VALUE...): an empty interpreter skips it.
# All are labelled "release", because a sanitizer must be linked into whatever loads the module.
function(add_python_test name interpreter why_skipped)
  if(interpreter)
    add_test(NAME python.${name} COMMAND ${interpreter} ${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py)
  else()
    add_test(NAME python.${name} COMMAND ${CMAKE_COMMAND} "-DWHY=${why_skipped}"
             -P ${PROJECT_SOURCE_DIR}/tests/support/wanting.cmake)
    set_tests_properties(python.${name} PROPERTIES SKIP_REGULAR_EXPRESSION "skipped: ")
  endif()
  set(environment HUFF=$<TARGET_FILE:huff> PYTHONDONTWRITEBYTECODE=1 ${ARGN})
  set_tests_properties(python.${name} PROPERTIES
    ENVIRONMENT "${environment}" LABELS "python;release" TIMEOUT 900)
endfunction()

# The core is tested on a package that is put together here, with no need of pip.
set(package ${CMAKE_CURRENT_BINARY_DIR}/site/libhuff)
set(core_python "")
if(Python_FOUND)
  set(core_python ${Python_EXECUTABLE})
  add_subdirectory(${PROJECT_SOURCE_DIR}/src/python module)
  set_target_properties(huff_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)
  file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/src/python/libhuff/*.py)
  file(MAKE_DIRECTORY ${package})
  foreach(module ${modules})
    get_filename_component(name ${module} NAME)
    file(CREATE_LINK ${module} ${package}/${name} SYMBOLIC)
  endforeach()
  file(CREATE_LINK ${PROJECT_BINARY_DIR}/hdf5 ${package}/hdf5_plugin SYMBOLIC)
elseif(HUFF_TEST_VENV)
  message(FATAL_ERROR "The Python tests need Python 3.11 or later, and its headers")
endif()
foreach(name bases buffers concurrency files interruptions large readme seeks store)
  add_python_test(${name} "${core_python}" "needs Python 3.11 or later, and its headers"
                  PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}/site HUFF_TEST_VENV=${HUFF_TEST_VENV})
endforeach()

# The same module, on a machine that the test makes up.
if(Python_FOUND AND HUFF_HAVE_GLIBC)
  Python_add_library(huff_python_guest MODULE ../cli/machine.c)
  target_link_libraries(huff_python_guest PRIVATE huff_python_objects)
  foreach(call huff_encoder_create fopen64 sched_getaffinity)
    target_link_options(huff_python_guest PRIVATE LINKER:--wrap=${call})
  endforeach()
  add_python_test(quota ${core_python} "" PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}/site
                  HUFF_GUEST=$<TARGET_FILE:huff_python_guest>)
endif()

# The rest use the wheel that is installed in the environment.
set(venv_python "")
if(HUFF_TEST_VENV)
  set(venv_python ${HUFF_TEST_VENV}/bin/python)
endif()
foreach(name install arrays hdf5 models pytorch safetensors tensors)
  add_python_test(${name} "${venv_python}" "needs PyPI; run scripts/test --all"
                  PYTHONPATH= PYTHONDONTWRITEBYTECODE=)
endforeach()
