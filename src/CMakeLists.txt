add_library(huff_objects OBJECT
  code/huffman.c code/outline.c code/trie.c
  block/by_symbol.c
  frame/io.c)
target_include_directories(huff_objects PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
set_target_properties(huff_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

set(dependencies ZLIB::ZLIB Threads::Threads)
if(HUFF_USE_ISAL)
  find_path(HUFF_ISAL_INCLUDE_DIR isa-l/crc.h)
  find_library(HUFF_ISAL_LIBRARY isal)
endif()
if(HUFF_USE_ISAL AND HUFF_ISAL_INCLUDE_DIR AND HUFF_ISAL_LIBRARY)
  message(STATUS "CRC-32: ISA-L")
  target_compile_definitions(huff_objects PRIVATE HUFF_HAVE_ISAL)
  target_include_directories(huff_objects SYSTEM PRIVATE ${HUFF_ISAL_INCLUDE_DIR})
  list(APPEND dependencies ${HUFF_ISAL_LIBRARY})
else()
  message(STATUS "CRC-32: zlib (with ISA-L, huff is much faster)")
endif()
target_link_libraries(huff_objects PRIVATE ${dependencies})

add_library(huff_static STATIC $<TARGET_OBJECTS:huff_objects>)
add_library(huff_shared SHARED $<TARGET_OBJECTS:huff_objects>)
set_target_properties(huff_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 1)
foreach(library huff_static huff_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME huff)
  target_include_directories(${library} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${library} PRIVATE ${dependencies})
endforeach()

add_subdirectory(formats)
add_subdirectory(cli)
add_subdirectory(explain)
