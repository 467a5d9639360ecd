# libFuzzer targets. scripts/fuzz builds and runs them.
option(HUFF_FUZZ "Build the fuzz targets, and a library that ignores checksums (needs clang)" OFF)
mark_as_advanced(HUFF_FUZZ)

if(NOT HUFF_FUZZ)
  # Never built: it only tells clang-tidy how these files compile.
  file(GLOB sources *.c)
  add_library(huff_fuzz_sources OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(huff_fuzz_sources PRIVATE huff_test_support)
  return()
endif()

# Only the library's coverage guides the search.
target_compile_options(huff_objects PRIVATE -fsanitize=fuzzer-no-link)
target_compile_definitions(huff_objects PRIVATE FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)

# Tracing comparisons helps it through headers. In the loops over bytes, that only costs time.
get_target_property(loops huff_objects SOURCES)
list(FILTER loops INCLUDE REGEX
     "(^|src/)(kernels|code|filter|choose)/|by_symbol|split|match/|deflate")
list(TRANSFORM loops PREPEND ${PROJECT_SOURCE_DIR}/src/ REGEX "^[^/]")
set_property(SOURCE ${loops} TARGET_DIRECTORY huff_objects
             APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)

add_library(huff_fuzz_support OBJECT bases.c choices.c recycle.c ways.c)
target_link_libraries(huff_fuzz_support PUBLIC huff_test_support)
target_link_options(huff_fuzz_support INTERFACE LINKER:--wrap=malloc,--wrap=free)

add_executable(fuzz_seeds seeds.c seed_files.c seed_parts.c seed_steps.c small_store.c)
target_link_libraries(fuzz_seeds PRIVATE huff_fuzz_support huff_format_support huff_store)
add_custom_target(fuzz DEPENDS fuzz_seeds)

file(GLOB sources fuzz_*.c)
foreach(source ${sources})
  get_filename_component(target ${source} NAME_WE)
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE huff_fuzz_support -fsanitize=fuzzer)
  add_dependencies(fuzz ${target})
endforeach()

target_compile_options(huff_store PRIVATE -fsanitize=fuzzer-no-link)
target_link_libraries(fuzz_entry PRIVATE huff_store)
target_sources(fuzz_cache PRIVATE small_store.c)
target_link_libraries(fuzz_cache PRIVATE huff_store)

# The HDF5 filter, without the file that looks for HDF5.
get_target_property(sources huff_hdf5 SOURCES)
list(REMOVE_ITEM sources host.c)
list(TRANSFORM sources PREPEND ${PROJECT_SOURCE_DIR}/src/hdf5/)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -fsanitize=fuzzer-no-link)
target_sources(fuzz_hdf5 PRIVATE ${sources})
