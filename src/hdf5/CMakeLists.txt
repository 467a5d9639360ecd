# The HDF5 filter. It needs no HDF5 to build, so the wheel and the tests always have it. Otherwise it
# is built only if there is an HDF5 to install it for.
add_library(huff_hdf5 MODULE contexts.c dataset.c host.c parameters.c plugin.c)
target_include_directories(huff_hdf5 PRIVATE .. ${PROJECT_SOURCE_DIR}/include)
# The archive alone: in a build of fully static programs, its target brings a zlib unfit for a plugin.
target_link_libraries(huff_hdf5 PRIVATE
  $<TARGET_FILE:huff_static> ZLIB::ZLIB Threads::Threads ${CMAKE_DL_LIBS})
add_dependencies(huff_hdf5 huff_static)
# For dladdr.
set_source_files_properties(host.c PROPERTIES COMPILE_DEFINITIONS "_GNU_SOURCE;_DARWIN_C_SOURCE")
# HDF5 tries every library in a folder of plugins, so this one has a folder to itself.
set_target_properties(huff_hdf5 PROPERTIES
  OUTPUT_NAME h5huff C_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/hdf5)
if(NOT APPLE)
  # Otherwise another libhuff in the process could take the place of the plugin's own.
  target_link_options(huff_hdf5 PRIVATE LINKER:--exclude-libs,ALL)
endif()

if(HUFF_INSTALL AND NOT CMAKE_CROSSCOMPILING)
  find_file(HUFF_HDF5_CONFIG H5pubconf.h HINTS ${HDF5_ROOT} ENV HDF5_ROOT
            PATH_SUFFIXES include hdf5/serial hdf5/openmpi hdf5/mpich)
endif()
set(default_dir "")
if(HUFF_HDF5_CONFIG)
  file(STRINGS ${HUFF_HDF5_CONFIG} definition REGEX "^#define H5_DEFAULT_PLUGINDIR ")
  string(REGEX MATCH "/[^\":]+" default_dir "${definition}")
endif()
if(NOT HUFF_HDF5_PLUGIN_DIR)
  set(HUFF_HDF5_PLUGIN_DIR "${default_dir}" CACHE PATH "Where HDF5 looks for plugins" FORCE)
endif()
if(NOT HUFF_HDF5_PLUGIN_DIR AND NOT HUFF_BUILD_TESTS)
  set_target_properties(huff_hdf5 PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
