find_package(PkgConfig REQUIRED)
pkg_check_modules(fieldloom_ftdi REQUIRED IMPORTED_TARGET GLOBAL libftdi1>=1.5 libusb-1.0)

add_library(fieldloom STATIC
  src/board.cpp
  src/devices/232m300.cpp
  src/devices/232m300_line.cpp
  src/devices/conversation.cpp
  src/devices/pioc101.cpp
  src/devices/pioc101_frames.cpp
  src/devices/scu20.cpp
  src/devices/scu20_events.cpp
  src/ftdi/devices.cpp
  src/ftdi/port.cpp
  src/hostmot2/encoder_counter.cpp
  src/hostmot2/encoders.cpp
  src/hostmot2/idrom.cpp
  src/hostmot2/io_ports.cpp
  src/hostmot2/registers.cpp
  src/hostmot2/watchdog.cpp
  src/link/addresses.cpp
  src/link/byte_links.cpp
  src/link/byte_port.cpp
  src/link/descriptor.cpp
  src/link/frame.cpp
  src/link/framed_link.cpp
  src/link/lbp16.cpp
  src/link/link.cpp
  src/link/tty.cpp
  src/link/udp_link.cpp
  src/link/udp_socket.cpp
  src/motionnet/centre_job.cpp
  src/motionnet/cycle.cpp
  src/motionnet/node_table.cpp
  src/motionnet/set_up.cpp
  src/serial/board_uarts.cpp
  src/serial/open_port.cpp
  src/serial/serial_port.cpp
  src/serial/stream_port.cpp
  src/serial/uart_channel.cpp
  src/sserial/direct_channel.cpp
  src/sserial/direct_parameters.cpp
  src/sserial/discovery.cpp
  src/sserial/field.cpp
  src/sserial/firmware.cpp
  src/sserial/lbp.cpp
  src/sserial/older_remotes.cpp
  src/sserial/parameters.cpp
  src/sserial/remote_channel.cpp
  src/sserial/serial_master.cpp
  src/sserial/setup_channel.cpp
  src/sserial/sslbp.cpp
  src/status.cpp
  src/text.cpp
)
add_library(fieldloom::fieldloom ALIAS fieldloom)
target_include_directories(fieldloom PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_compile_features(fieldloom PUBLIC cxx_std_20)
target_link_libraries(fieldloom PRIVATE fmt::fmt PkgConfig::fieldloom_ftdi)
fieldloom_own_code(fieldloom)
set_source_files_properties(src/link/tty.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# The library again, with a sanitizer's options. In a program that links these objects, they take its place.
function(fieldloom_add_checked_library name)
  set(host ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  get_target_property(sources fieldloom SOURCES)
  list(TRANSFORM sources PREPEND ${host}/)
  add_library(${name} OBJECT ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 24)
  set_source_files_properties(${host}/src/link/tty.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(${name} PRIVATE ${host}/include ${host}/src)
  target_compile_options(${name} PRIVATE -O0 -g1 ${ARGN})
  target_link_options(${name} INTERFACE ${ARGN})
  target_link_libraries(${name} PRIVATE fmt::fmt PkgConfig::fieldloom_ftdi)
endfunction()

if(FIELDLOOM_CHECKS STREQUAL coverage)
  target_compile_options(fieldloom PRIVATE --coverage -O0)
  target_link_options(fieldloom PUBLIC --coverage)
elseif(FIELDLOOM_TESTS AND NOT FIELDLOOM_CHECKS)
  fieldloom_add_checked_library(fieldloom_sanitized ${FIELDLOOM_SANITIZERS})
endif()

# The headers under src/, for the simulator, the CLI and the tests. They are not public API.
add_library(fieldloom_internal INTERFACE)
target_include_directories(fieldloom_internal INTERFACE src)
target_link_libraries(fieldloom_internal INTERFACE fieldloom fmt::fmt)
