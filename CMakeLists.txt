cmake_minimum_required(VERSION 3.19)

file(STRINGS include/huff.h version_line REGEX "^#define HUFF_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(huff VERSION ${version} DESCRIPTION "A fast Huffman compressor" LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(HUFF_BUILD_PROGRAMS "Build huff, huff-store and huff-explain" ${top_level})
option(HUFF_BUILD_TESTS "Build the tests (needs cmocka)" OFF)
option(HUFF_BUILD_BENCH "Build the benchmark (needs libzstd.a)" OFF)
option(HUFF_INSTALL "Add install rules and packages" ${top_level})
option(HUFF_WERROR "Treat warnings as errors" OFF)
# Recipes written for release 1.0.0 may pass this, and CMake warns of a setting that nothing reads.
set(ignored "${HUFF_USE_ISAL}")

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_compile_definitions(_XOPEN_SOURCE=700 _FILE_OFFSET_BITS=64)
add_compile_options(
  -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wcast-qual -Wvla
  -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings -Wformat=2
  $<$<BOOL:${HUFF_WERROR}>:-Werror>)

set(THREADS_PREFER_PTHREAD_FLAG ON)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)

add_subdirectory(src)

if(HUFF_INSTALL)
  add_subdirectory(src/package)
endif()
if(HUFF_BUILD_TESTS)
  if(NOT HUFF_BUILD_PROGRAMS)
    message(FATAL_ERROR "HUFF_BUILD_TESTS needs HUFF_BUILD_PROGRAMS")
  endif()
  enable_testing()
  add_subdirectory(tests)
endif()
if(HUFF_BUILD_BENCH)
  add_subdirectory(bench)
endif()
