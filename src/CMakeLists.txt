add_library(huff_objects OBJECT)
target_include_directories(huff_objects PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
set_target_properties(huff_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

# A generated file and a file's own options belong to the folder that has the target.
include(kernels/levels.cmake)
foreach(folder code block filter choose chunk stream frame base formats api)
  add_subdirectory(${folder})
endforeach()

set(dependencies ZLIB::ZLIB Threads::Threads)
target_link_libraries(huff_objects PRIVATE ${dependencies})

add_library(huff_static STATIC $<TARGET_OBJECTS:huff_objects>)
add_library(huff_shared SHARED $<TARGET_OBJECTS:huff_objects>)
set_target_properties(huff_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)
foreach(library huff_static huff_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME huff)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()

# The names that the installed package has, for a project that builds huff as part of itself.
add_library(huff::static ALIAS huff_static)
if(BUILD_SHARED_LIBS)
  add_library(huff::huff ALIAS huff_shared)
else()
  add_library(huff::huff ALIAS huff_static)
endif()

if(HUFF_BUILD_PROGRAMS)
  add_subdirectory(cli)
  add_subdirectory(explain)
endif()
