# Another project's use of huff, built outside the checkout by scripts/checks/install.
cmake_minimum_required(VERSION 3.19)
project(consumer C)

if(FETCH_URL)
  include(FetchContent)
  FetchContent_Declare(huff GIT_REPOSITORY ${FETCH_URL} GIT_TAG ${FETCH_TAG})
  FetchContent_MakeAvailable(huff)
else()
  find_package(huff 1.0 REQUIRED)
  find_package(huff 1.0 REQUIRED COMPONENTS static)
endif()

add_executable(with_huff main.c)
target_link_libraries(with_huff PRIVATE huff::huff)
add_executable(with_static main.c)
target_link_libraries(with_static PRIVATE huff::static)
