include(GNUInstallDirs)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

file(GLOB selftest CONFIGURE_DEPENDS info/selftest*.cpp)
add_executable(pdd_command
  main.cpp
  flags/flags.cpp flags/input_flags.cpp flags/option_flags.cpp
  terminal/interruption.cpp terminal/progress_bar.cpp terminal/time_words.cpp
  info/devices.cpp info/inspect.cpp info/problems.cpp ${selftest}
  solve/solve.cpp solve/solve_summary.cpp
  sweep/generate.cpp sweep/merge.cpp sweep/plot.cpp sweep/sweep.cpp sweep/sweep_outputs.cpp sweep/sweep_record.cpp
  sweep/sweep_request.cpp sweep/sweep_settings.cpp)
pdd_unit_defaults(pdd_command)
# As for a library, because the precompiled headers serve only their own flags.
set_target_properties(pdd_command PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_compile_options(pdd_command PRIVATE ${CMAKE_CXX_COMPILE_OPTIONS_PIC})
target_link_libraries(pdd_command PRIVATE pdd_io pdd_studies CLI11::CLI11 fmt::fmt Threads::Threads)
set_target_properties(pdd_command PROPERTIES OUTPUT_NAME pdd RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR} OUTPUT_VARIABLE to_libraries)
pdd_finds_mpi(pdd_command . ${to_libraries}/pdd)
