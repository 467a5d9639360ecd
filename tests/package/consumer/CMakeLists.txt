# Another project's use of huff, built outside the checkout by scripts/checks/install.
cmake_minimum_required(VERSION 3.19)
project(consumer C)

# As in a project that has not been touched for years. CMake 4 has dropped the policies before 3.5.
if(OLD_POLICIES AND CMAKE_VERSION VERSION_LESS 4)
  cmake_policy(VERSION 2.8.12)
elseif(OLD_POLICIES)
  cmake_policy(VERSION 3.5)
endif()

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
