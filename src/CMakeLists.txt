add_library(huff_objects OBJECT)
target_include_directories(huff_objects PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
set_target_properties(huff_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

# A generated file and a file's own options belong to the folder that has the target.
include(kernels/levels.cmake)
foreach(folder code block filter choose chunk stream frame content match salvage formats api)
  add_subdirectory(${folder})
endforeach()

target_link_libraries(huff_objects PRIVATE ZLIB::ZLIB Threads::Threads)

add_library(huff_static STATIC $<TARGET_OBJECTS:huff_objects>)
add_library(huff_shared SHARED $<TARGET_OBJECTS:huff_objects>)
set_target_properties(huff_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)
foreach(library huff_static huff_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME huff)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endforeach()

# Fully static programs need zlib's archive, which the shared library may be unable to use.
set(static_zlib ZLIB::ZLIB)
if(" ${CMAKE_EXE_LINKER_FLAGS} " MATCHES " -static(-pie)? " AND NOT ZLIB_LIBRARY MATCHES "\\.a$")
  find_library(HUFF_ZLIB_ARCHIVE libz.a REQUIRED)
  set(static_zlib $<BUILD_INTERFACE:${HUFF_ZLIB_ARCHIVE}> $<INSTALL_INTERFACE:ZLIB::ZLIB>)
endif()
target_link_libraries(huff_static PRIVATE ${static_zlib} Threads::Threads)
target_link_libraries(huff_shared PRIVATE ZLIB::ZLIB Threads::Threads)

# The names that the installed package has, for a project that builds huff as part of itself.
add_library(huff::static ALIAS huff_static)
if(BUILD_SHARED_LIBS)
  add_library(huff::huff ALIAS huff_shared)
else()
  add_library(huff::huff ALIAS huff_static)
endif()

add_subdirectory(hdf5)

if(HUFF_BUILD_PROGRAMS)
  add_subdirectory(files)
  add_subdirectory(console)
  add_subdirectory(cli)
  add_subdirectory(explain)
  add_subdirectory(store)
endif()
