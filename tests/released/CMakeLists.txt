# What users of earlier releases have. check.sh builds it against the installed package.
# e807bed/ is that release's examples/, and must never be edited.
cmake_minimum_required(VERSION 3.25)
project(released CXX)
find_package(fieldloom 0.1 REQUIRED)

add_subdirectory(e807bed/control-test)
foreach(source e807bed/servo.cpp api_e807bed.cpp traffic.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE fieldloom::sim)
endforeach()
