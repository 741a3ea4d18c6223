find_package(tomlplusplus REQUIRED)

# Adds fl_sim_top's Variant `number`. Further arguments go to Verilator.
function(fieldloom_add_variant target name number)
  fieldloom_add_gateware(${target} ${name} TOP fl_sim_top TRACE
    SOURCES ${FIELDLOOM_RTL_SOURCES} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rtl/fl_sim_ethernet.sv
            ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rtl/fl_sim_top.sv
    OPTIONS -GVariant=${number} ${ARGN})
endfunction()

# Adds a board's top as `name`, or with NETLIST, those files in place of its RTL. CONFIG is the
# folder of another fl_board_pkg.sv.
function(fieldloom_add_board target name board)
  cmake_parse_arguments(PARSE_ARGV 3 arg "" CONFIG "NETLIST;OPTIONS")
  set(design ${PROJECT_SOURCE_DIR}/rtl/boards/fl_${board}.sv)
  if(arg_CONFIG)
    list(TRANSFORM FIELDLOOM_BOARD_SOURCES REPLACE "rtl/boards/fl_board_pkg" "${arg_CONFIG}/fl_board_pkg")
  endif()
  if(arg_NETLIST)
    set(design ${arg_NETLIST})
    list(FILTER FIELDLOOM_BOARD_SOURCES EXCLUDE REGEX "/SB_IO.sv$")
  endif()
  fieldloom_add_gateware(${target} ${name} TOP fl_sim_board ${arg_UNPARSED_ARGUMENTS}
    SOURCES ${FIELDLOOM_RTL_SOURCES} ${FIELDLOOM_BOARD_SOURCES} ${design}
            ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/rtl/fl_sim_board.sv
    OPTIONS -DFL_BOARD=fl_${board} ${arg_OPTIONS})
endfunction()

add_library(fieldloom_gateware STATIC)
# Also in a debug build of a project that fetches this one: it would run ten times slower.
target_compile_options(fieldloom_gateware PRIVATE -O2)
fieldloom_add_variant(fieldloom_gateware one_7i77 0)
fieldloom_add_variant(fieldloom_gateware two_7i77 1)
fieldloom_add_variant(fieldloom_gateware eight_channels 2)
fieldloom_add_variant(fieldloom_gateware motionnet 4)
fieldloom_add_variant(fieldloom_gateware uarts_only 5 -GClockHz=4000000)
fieldloom_add_variant(fieldloom_gateware all 6)
fieldloom_add_variant(fieldloom_gateware wide_serial 7)
fieldloom_add_variant(fieldloom_gateware rmii_one_7i77 0 -GPhyWidth=2)
fieldloom_add_variant(fieldloom_gateware rgmii_two_7i77 1 -GPhyWidth=4)
foreach(node io_node data_node)
  fieldloom_add_gateware(fieldloom_gateware ${node} TOP fl_motionnet_${node} SOURCES ${FIELDLOOM_RTL_SOURCES})
endforeach()
fieldloom_add_board(fieldloom_gateware icebreaker icebreaker TRACE
  OPTIONS -GPads=24 -GLeds=2 -GLedsLightLow=1)

foreach(machine 7i77 all motionnet64)
  set(built_in ${PROJECT_SOURCE_DIR}/examples/machines/${machine}.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${built_in})
  file(READ ${built_in} MACHINE_${machine})
endforeach()
configure_file(src/machine/built_in.cpp.in built_in.cpp @ONLY)

add_library(fieldloom_sim STATIC
  ${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp
  src/core/scheduler.cpp
  src/core/signals.cpp
  src/devices/cable_adapter.cpp
  src/devices/device_cable.cpp
  src/devices/device_line.cpp
  src/devices/device_spec.cpp
  src/devices/m300_model.cpp
  src/devices/pioc_model.cpp
  src/devices/pioc_ports.cpp
  src/devices/pioc_timers.cpp
  src/devices/pty_emulator.cpp
  src/devices/scu_model.cpp
  src/devices/serial_device.cpp
  src/ethernet/phy.cpp
  src/gateware/fpga.cpp
  src/machine/machine_file.cpp
  src/machine/mechanics_sections.cpp
  src/machine/motionnet_sections.cpp
  src/machine/remote_sections.cpp
  src/machine/text_file.cpp
  src/machine/toml_section.cpp
  src/machine/uart_sections.cpp
  src/mechanics/contact.cpp
  src/mechanics/gate.cpp
  src/mechanics/mechanics.cpp
  src/mechanics/slide.cpp
  src/mechanics/spindle.cpp
  src/mechanics/terminals.cpp
  src/models/analog_remote.cpp
  src/models/encoder_mux.cpp
  src/models/external_remote.cpp
  src/models/field_io_remote.cpp
  src/models/generic_remote.cpp
  src/models/lbp_processor.cpp
  src/models/lbp_remote.cpp
  src/models/motor.cpp
  src/models/older_remotes.cpp
  src/models/pty.cpp
  src/models/remote_flash.cpp
  src/models/remote_memory.cpp
  src/models/remote_spec.cpp
  src/models/serial_cable.cpp
  src/models/shaft.cpp
  src/models/uart.cpp
  src/models/uart_port.cpp
  src/motionnet/bus.cpp
  src/motionnet/cable.cpp
  src/motionnet/data_devices.cpp
  src/motionnet/nodes.cpp
  src/motionnet/pulse_generator.cpp
  src/simulation.cpp
  src/world.cpp
)
add_library(fieldloom::sim ALIAS fieldloom_sim)
target_include_directories(fieldloom_sim PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_link_libraries(fieldloom_sim
  PUBLIC fieldloom
  PRIVATE $<BUILD_INTERFACE:fieldloom_internal> fieldloom_gateware tomlplusplus::tomlplusplus)
target_link_options(fieldloom_sim INTERFACE LINKER:-u,fieldloom_sim_linked)
fieldloom_own_code(fieldloom_sim)

# The headers under src/, for the CLI and the tests. They are not public API.
add_library(fieldloom_sim_internal INTERFACE)
target_include_directories(fieldloom_sim_internal INTERFACE src)
target_link_libraries(fieldloom_sim_internal INTERFACE fieldloom_sim fieldloom_internal)
