# The extension module. pip starts here, through pyproject.toml; the tests add it to their build.
cmake_minimum_required(VERSION 3.19)

if(SKBUILD)
  project(libhuff LANGUAGES C)
  set(HUFF_BUILD_PROGRAMS ON)
  add_subdirectory(../.. huff EXCLUDE_FROM_ALL)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
endif()

add_library(huff_python_objects OBJECT
  native/base.c native/changes.c native/context.c native/cursor.c native/draft.c native/errands.c
  native/errors.c native/layout.c native/map.c native/memory.c native/module.c native/one_call.c
  native/range.c native/source.c native/store.c)
target_link_libraries(huff_python_objects PUBLIC huff_static huff_files huff_store Python::Module)
set_target_properties(huff_python_objects PROPERTIES
  C_STANDARD 11 C_VISIBILITY_PRESET hidden POSITION_INDEPENDENT_CODE ON)

# A free-threaded Python, whose tag is like cpython-314t, does not have the stable ABI.
if(Python_SOABI MATCHES "^cpython-[0-9]+t")
  set(suffix .${Python_SOABI}.so)
else()
  set(suffix .abi3.so)
  target_compile_definitions(huff_python_objects PRIVATE Py_LIMITED_API=0x030B0000)
endif()

Python_add_library(huff_python MODULE)
target_link_libraries(huff_python PRIVATE huff_python_objects)
set_target_properties(huff_python PROPERTIES OUTPUT_NAME _native SUFFIX ${suffix})
if(NOT APPLE)
  # Otherwise another libhuff in the process could take the place of the module's own.
  target_link_options(huff_python PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(SKBUILD)
  add_dependencies(huff_python huff huff-store huff_hdf5)
  install(TARGETS huff_python DESTINATION libhuff)
  install(TARGETS huff_hdf5 DESTINATION libhuff/hdf5_plugin)
  install(TARGETS huff huff-store DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
