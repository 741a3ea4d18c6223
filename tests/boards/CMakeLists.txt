# These need the bitstreams, so a plain build leaves them out, and CTest builds them first.
set(bitstreams ${PROJECT_BINARY_DIR}/bitstreams)
add_library(board_gateware STATIC EXCLUDE_FROM_ALL)
target_compile_options(board_gateware PRIVATE -Og)

function(add_netlist board family card)
  # A netlist has no lines of the RTL to count, so for coverage the RTL takes its place.
  if(FIELDLOOM_CHECKS STREQUAL coverage)
    fieldloom_add_board(board_gateware ${board}_netlist ${board} CARD ${card} OPTIONS ${ARGN})
    return()
  endif()
  add_dependencies(board_gateware bitstream_${board})
  set(cells ${CMAKE_CURRENT_BINARY_DIR}/${family}_cells.v)
  add_custom_command(OUTPUT ${cells}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/cell_models.sh ${family} ${cells}
    DEPENDS cell_models.sh dp16kd.svh)
  fieldloom_add_board(board_gateware ${board}_netlist ${board} CARD ${card}
    NETLIST ${cells} ${bitstreams}/${board}.v
    OPTIONS -DNO_ICE40_DEFAULT_ASSIGNMENTS -Wno-lint -Wno-style -Wno-fatal -Wno-ASSIGNIN -Wno-UNOPTFLAT -Wno-COMBDLY
            -Wno-MULTIDRIVEN
            --no-timing --inline-mult 0 --output-split-cfuncs 500 ${ARGN})
endfunction()

add_netlist(icebreaker ice40 one_7i77 -GPads=24 -GLeds=2 -GLedsLightLow=1)
add_netlist(ulx3s ecp5 motionnet_two_uarts -GBaud=3000000 -DFL_MOTIONNET -DFL_RMII)
fieldloom_add_board(board_gateware hx8k hx8k CARD motionnet_two_uarts OPTIONS -DFL_MOTIONNET)
fieldloom_add_board(board_gateware own_pins hx8k CONFIG examples/own-pins OPTIONS -DFL_MOTIONNET)
fieldloom_add_board(board_gateware ulx3s ulx3s CONFIG rtl/boards OPTIONS -GBaud=3000000 -DFL_MOTIONNET -DFL_RMII)
fieldloom_add_board(board_gateware colorlight_i5 colorlight_i5 CARD two_7i77
  OPTIONS -GBaud=1000000 -GLeds=1 -GLedsLightLow=1 -DFL_RGMII)

add_executable(board_tests EXCLUDE_FROM_ALL ethernet_test.cpp flash_test.cpp netlist_test.cpp
  own_pins_test.cpp)
target_compile_definitions(board_tests PRIVATE FIELDLOOM_BITSTREAMS="${bitstreams}")
target_link_libraries(board_tests PRIVATE test_support board_gateware)
fieldloom_own_code(board_tests)

add_custom_target(synthesis)
add_dependencies(synthesis area board_tests fieldloom_cli bitstream_icebreaker_node bitstream_hx8k_node)
add_test(NAME Boards.Synthesis COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target synthesis)
set_tests_properties(Boards.Synthesis PROPERTIES FIXTURES_SETUP synthesis TIMEOUT 1800 COST 1000)

add_test(NAME Boards.Builds COMMAND board_tests --gtest_filter=-Flash*)
add_test(NAME Boards.Flash COMMAND board_tests --gtest_filter=Flash*)
add_test(NAME Boards.Area COMMAND fieldloom_cli bench area)
set_tests_properties(Boards.Builds Boards.Flash Boards.Area PROPERTIES FIXTURES_REQUIRED synthesis TIMEOUT 600 COST 700)

add_test(NAME Boards.BitstreamChecks COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/bitstream_checks.sh $<TARGET_FILE:fieldloom-card>)
set_tests_properties(Boards.BitstreamChecks PROPERTIES TIMEOUT 900 COST 900)
