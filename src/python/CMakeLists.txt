# The extension module. pip starts here, through pyproject.toml; the tests add it to their build.
cmake_minimum_required(VERSION 3.19)

if(SKBUILD)
  project(libhuff LANGUAGES C)
  set(HUFF_BUILD_PROGRAMS ON)
  add_subdirectory(../.. huff EXCLUDE_FROM_ALL)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
endif()

Python_add_library(huff_python MODULE
  native/base.c native/context.c native/errors.c native/memory.c native/module.c native/one_call.c
  native/source.c)
target_compile_definitions(huff_python PRIVATE Py_LIMITED_API=0x030B0000)
target_link_libraries(huff_python PRIVATE huff_static)
set_target_properties(huff_python PROPERTIES
  OUTPUT_NAME _native SUFFIX .abi3.so C_STANDARD 11 C_VISIBILITY_PRESET hidden)
if(NOT APPLE)
  # Otherwise another libhuff in the process could take the place of the module's own.
  target_link_options(huff_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(SKBUILD)
  add_dependencies(huff_python huff)
  install(TARGETS huff_python DESTINATION libhuff)
  install(TARGETS huff DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
