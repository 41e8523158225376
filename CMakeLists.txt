cmake_minimum_required(VERSION 3.25)
project(pdd VERSION 0.2.0 DESCRIPTION "Batched Penalty Dual Decomposition" LANGUAGES CXX)

option(PDD_BUILD_TOOLS "Build the pdd command" ${PROJECT_IS_TOP_LEVEL})
option(PDD_BUILD_TESTS "Build the tests and examples" OFF)
option(PDD_BUILD_BENCHMARKS "Build the benchmarks with the tests" ON)
option(PDD_BUILD_PYTHON "Build the Python package in <build>/python" OFF)
option(PDD_BUILD_MATLAB "Build the package in <build>/matlab, if MATLAB or Octave is found" ${PROJECT_IS_TOP_LEVEL})
option(PDD_NATIVE "Compile only for this machine's processor and cards" OFF)
option(PDD_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)
option(PDD_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
set(PDD_HOT_CODE_FLAGS "" CACHE STRING "More flags for the code in which tests spend their time, such as -O1 in a debug build")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/Prerequisites.cmake)
include(cmake/Native.cmake)
include(cmake/TargetDefaults.cmake)

add_library(pdd)
add_library(pdd::pdd ALIAS pdd)
pdd_target_defaults(pdd)
target_include_directories(pdd PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(pdd PUBLIC cxx_std_20)
if(PDD_STOP_TOKEN_FLAG)
  target_compile_options(pdd INTERFACE $<$<COMPILE_LANGUAGE:CXX>:${PDD_STOP_TOKEN_FLAG}>)
endif()
pdd_optimise(pdd g)

# Each folder adds its hot sources to this. It comes first, so that the linker keeps its copies of inline functions.
pdd_add_hot_unit(pdd_hot)
target_sources(pdd PRIVATE $<TARGET_OBJECTS:pdd_hot>)

add_subdirectory(host/core)
add_subdirectory(host/expr)
add_subdirectory(host/prox)
add_subdirectory(host/model)
add_subdirectory(host/presolve)
add_subdirectory(host/method)
add_subdirectory(host/compiler)
add_subdirectory(host/cpu)
add_subdirectory(cuda)
add_subdirectory(host/solve)
add_subdirectory(host/problems)
add_subdirectory(host/sweep)

# Tests build thousands of models, and spend most of that time walking their graphs.
if(PDD_HOT_CODE_FLAGS)
  foreach(unit pdd_hot pdd_expressions pdd_compiler)
    target_compile_options(${unit} PRIVATE ${PDD_HOT_CODE_FLAGS})
    set_target_properties(${unit} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  endforeach()
endif()

if(PDD_BUILD_TOOLS)
  add_subdirectory(host/files)
  add_subdirectory(host/io)
  add_subdirectory(host/cli)
endif()

if(PDD_BUILD_PYTHON)
  add_subdirectory(python)
  if(TARGET nanobind-static AND PROJECT_IS_TOP_LEVEL) # most of each source's cost is the same headers
    set_target_properties(nanobind-static PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                                                     EXPORT_COMPILE_COMMANDS OFF)
  endif()
endif()

if(PDD_BUILD_MATLAB)
  add_subdirectory(matlab mex) # <build>/matlab holds the package alone
endif()

if(PDD_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  if(NOT PDD_SANITIZE)
    add_subdirectory(examples)
  endif()
  if(PDD_BUILD_BENCHMARKS)
    add_subdirectory(bench)
  endif()
endif()

include(cmake/Packaging.cmake)
