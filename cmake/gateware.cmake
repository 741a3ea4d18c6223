# fieldloom_add_gateware(TARGET NAME TOP MODULE [TRACE] [BY_PARTS] [CARD CARD] SOURCES FILE... [OPTIONS OPTION...])
#
# Verilates a top into TARGET as the class V<NAME>. fl_sim_top and fl_sim_board also get the function
# make_<NAME>. With CARD, the SystemVerilog that is made from it takes the place of the usual.
# Verilator's own verilate() compiles some twenty files a model, most of whose time goes on headers,
# and cannot take sources that the build makes.
function(fieldloom_add_gateware target NAME)
  cmake_parse_arguments(PARSE_ARGV 2 arg "TRACE;BY_PARTS" "TOP;CARD" "SOURCES;OPTIONS")
  set(here ${CMAKE_CURRENT_FUNCTION_LIST_DIR})
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/${NAME})
  set(fast "#include \"often.inc\"\n")
  if(arg_TOP MATCHES "^fl_sim_(top|board)$")
    string(APPEND fast "#include \"gateware/verilated_board.hpp\"
#include \"gateware/verilated_core.hpp\"

namespace fieldloom::sim {
std::unique_ptr<Gateware> make_${NAME}(const GatewareOptions& options) {
  return std::make_unique<$<IF:$<STREQUAL:${arg_TOP},fl_sim_top>,VerilatedCore,VerilatedBoard><V${NAME}$<ANGLE-R>>(options);
}
}
")
  endif()
  file(GENERATE OUTPUT ${folder}/fast.cpp CONTENT "${fast}")
  file(GENERATE OUTPUT ${folder}/slow.cpp CONTENT "#include \"once.inc\"\n")
  if(arg_TRACE)
    list(APPEND arg_OPTIONS --trace-fst --no-trace-params)
  endif()
  if(FIELDLOOM_CHECKS STREQUAL coverage)
    # Splitting can move a counter ahead of the function that its condition calls.
    list(APPEND arg_OPTIONS --coverage-line -fno-split)
  endif()
  set(options ${here}/../sim/rtl/verilator.f)
  set(inputs ${arg_SOURCES} ${options} fieldloom-card)
  if(arg_BY_PARTS)
    list(APPEND arg_OPTIONS -F ${here}/../sim/rtl/parts.f)
    list(APPEND inputs ${here}/../sim/rtl/parts.f ${here}/../sim/rtl/parts.vlt)
  endif()
  if(arg_CARD)
    set(make_card COMMAND fieldloom-card ${arg_CARD} ${folder}/card)
    list(FILTER arg_SOURCES EXCLUDE REGEX "/fl_(module_slot|board_card_pkg|board_pkg).sv$")
    # The card's package needs those of the core, and the tops need it.
    list(FIND arg_SOURCES ${PROJECT_SOURCE_DIR}/rtl/hostmot2/fl_core.sv core)
    list(INSERT arg_SOURCES ${core} -F ${folder}/card/card.f)
    if(arg_TOP STREQUAL fl_sim_top)
      list(PREPEND arg_OPTIONS -f ${folder}/card/sim.f)
    endif()
  endif()
  add_custom_command(
    OUTPUT ${folder}/often.inc ${folder}/once.inc ${folder}/model/V${NAME}.h
    COMMAND ${CMAKE_COMMAND} -E rm -rf ${folder}/model
    ${make_card}
    COMMAND ${CMAKE_COMMAND} -E env VERILATOR_ROOT=${VERILATOR_ROOT} ${VERILATOR_BIN}
            -f ${options} --Mdir ${folder}/model --prefix V${NAME} --top-module ${arg_TOP}
            ${arg_OPTIONS} ${arg_SOURCES}
    COMMAND fieldloom-card --describe ${folder} V${NAME}
    DEPENDS ${inputs}
    COMMENT "Verilating ${NAME}"
    VERBATIM)
  set_source_files_properties(${folder}/slow.cpp PROPERTIES COMPILE_OPTIONS -O0 OBJECT_DEPENDS ${folder}/once.inc)
  set_source_files_properties(${folder}/fast.cpp PROPERTIES OBJECT_DEPENDS ${folder}/often.inc)
  target_sources(${target} PRIVATE ${folder}/fast.cpp ${folder}/slow.cpp)
  target_include_directories(${target} PRIVATE ${here}/../sim/src)
  target_include_directories(${target} SYSTEM INTERFACE $<BUILD_INTERFACE:${folder}/model>)
  target_link_libraries(${target} PRIVATE $<BUILD_INTERFACE:fieldloom_internal> PUBLIC fieldloom_verilated)
endfunction()

set(runtime ${VERILATOR_ROOT}/include)
add_library(fieldloom_verilated STATIC
  ${runtime}/verilated.cpp ${runtime}/verilated_fst_c.cpp ${runtime}/verilated_threads.cpp)
target_include_directories(fieldloom_verilated SYSTEM PUBLIC
  $<BUILD_INTERFACE:${runtime}> $<BUILD_INTERFACE:${runtime}/vltstd>)
target_link_libraries(fieldloom_verilated PUBLIC Threads::Threads ZLIB::ZLIB
  $<$<CXX_COMPILER_ID:Clang>:atomic>)
if(FIELDLOOM_CHECKS STREQUAL coverage)
  target_sources(fieldloom_verilated PRIVATE ${runtime}/verilated_cov.cpp)
  target_compile_definitions(fieldloom_verilated PUBLIC
    VM_COVERAGE=1 FIELDLOOM_COUNTS="${PROJECT_BINARY_DIR}/counts")
endif()
