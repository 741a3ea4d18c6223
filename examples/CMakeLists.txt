add_executable(example_servo servo.cpp)
target_link_libraries(example_servo PRIVATE fieldloom::sim)
fieldloom_own_code(example_servo)
add_test(NAME Example.Servo COMMAND example_servo)

add_subdirectory(control-test)
fieldloom_own_code(control_test)

add_subdirectory(own-module)
fieldloom_own_code(pulser_test)
