include(kernels/shuffles.cmake)
set(shuffles ${CMAKE_CURRENT_BINARY_DIR}/shuffles.c)
write_shuffles(${shuffles})

add_library(huff_objects OBJECT
  kernels/dispatch.c kernels/portable.c kernels/portable_filter.c ${shuffles}
  code/entropy.c code/huffman.c code/outline.c code/regroup.c code/trie.c
  block/block_read.c block/block_write.c block/by_node.c block/by_symbol.c block/plane.c
  block/split.c
  filter/choose.c filter/filter.c filter/names.c filter/survey.c
  frame/checksum.c frame/input.c frame/io.c frame/ledger.c frame/output.c frame/pages.c
  frame/payload_read.c frame/payload_write.c frame/pipeline.c frame/reader.c frame/records.c
  frame/seek.c frame/table.c
  api/context.c api/decoder.c api/encoder.c api/inspect.c api/one_call.c api/status.c)
target_include_directories(huff_objects PUBLIC ${PROJECT_SOURCE_DIR}/include PRIVATE .)
set_target_properties(huff_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)

# Only a level's own files may use its instructions; the level is chosen at run time.
if(CMAKE_SIZEOF_VOID_P EQUAL 8 AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|amd64|AMD64)$")
  set(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
  set(avx512 ${avx2} -mavx512f -mavx512bw -mavx512vl -mavx512vbmi -mavx512vbmi2 -mavx512vpopcntdq)
  set(avx2_sources kernels/avx2.c kernels/avx2_count.c kernels/avx2_look_up.c kernels/avx2_merge.c)
  set(avx512_sources kernels/avx512.c kernels/avx512_count.c)
  target_sources(huff_objects PRIVATE ${avx2_sources} ${avx512_sources})
  set_source_files_properties(${avx2_sources} PROPERTIES COMPILE_OPTIONS "${avx2}")
  set_source_files_properties(${avx512_sources} PROPERTIES COMPILE_OPTIONS "${avx512}")
  target_compile_definitions(huff_objects PRIVATE HUFF_X86_KERNELS)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "^(aarch64|arm64)$")
  target_sources(huff_objects PRIVATE kernels/neon.c)
  target_compile_definitions(huff_objects PRIVATE HUFF_NEON_KERNELS)
endif()

set(dependencies ZLIB::ZLIB Threads::Threads)
if(HUFF_USE_ISAL)
  find_path(HUFF_ISAL_INCLUDE_DIR isa-l/crc.h)
  find_library(HUFF_ISAL_LIBRARY isal)
endif()
if(HUFF_USE_ISAL AND HUFF_ISAL_INCLUDE_DIR AND HUFF_ISAL_LIBRARY)
  message(STATUS "CRC-32: ISA-L")
  target_compile_definitions(huff_objects PRIVATE HUFF_HAVE_ISAL)
  # A target rather than a path, so that the installed package can find it on another machine.
  add_library(huff::isal UNKNOWN IMPORTED GLOBAL)
  set_target_properties(huff::isal PROPERTIES
    IMPORTED_LOCATION ${HUFF_ISAL_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${HUFF_ISAL_INCLUDE_DIR})
  list(APPEND dependencies huff::isal)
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

# The names that the installed package has, for a project that builds huff as part of itself.
add_library(huff::static ALIAS huff_static)
if(BUILD_SHARED_LIBS)
  add_library(huff::huff ALIAS huff_shared)
else()
  add_library(huff::huff ALIAS huff_static)
endif()

add_subdirectory(formats)
if(HUFF_BUILD_PROGRAMS)
  add_subdirectory(cli)
  add_subdirectory(explain)
endif()
