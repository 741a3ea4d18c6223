# Copy this folder to begin a module of your own.
cmake_minimum_required(VERSION 3.25)
project(own_module CXX)

if(NOT TARGET fieldloom::sim)
  find_package(fieldloom REQUIRED COMPONENTS sim)
endif()
find_package(GTest REQUIRED)

add_executable(pulser_test pulser_test.cpp)
target_link_libraries(pulser_test PRIVATE fieldloom::sim GTest::gtest_main)
target_compile_definitions(pulser_test PRIVATE MACHINE_FILE="${CMAKE_CURRENT_SOURCE_DIR}/machine.toml")

enable_testing()
add_test(NAME Example.OwnModule COMMAND pulser_test)
set_tests_properties(Example.OwnModule PROPERTIES ENVIRONMENT FIELDLOOM_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache)
