# Copy this folder to begin a project of your own.
cmake_minimum_required(VERSION 3.25)
project(control_test CXX)

if(NOT TARGET fieldloom::sim)
  find_package(fieldloom REQUIRED COMPONENTS sim)
endif()
find_package(GTest REQUIRED)

add_executable(control_test control_test.cpp)
target_link_libraries(control_test PRIVATE fieldloom::sim GTest::gtest_main)

enable_testing()
add_test(NAME Example.ControlTest COMMAND control_test)
