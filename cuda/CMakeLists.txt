if(NOT DEFINED PDD_CUDA)
  include(CheckLanguage)
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    find_package(CUDAToolkit 12 QUIET)
  endif()
  if(NOT CUDAToolkit_FOUND)
    message(STATUS "pdd: no working nvcc of version 12 or later was found, so the CUDA back end is left out")
  endif()
endif()
option(PDD_CUDA "Build the CUDA back end" ${CUDAToolkit_FOUND})

if(PDD_CUDA)
  find_package(CUDAToolkit 12 REQUIRED)
elseif(PDD_BUILD_TESTS)
  find_package(CUDAToolkit 12 QUIET) # the emulator needs its headers only
endif()

# The host's side is plain C++. The tests link the same objects to an emulator of the runtime.
if(CUDAToolkit_FOUND)
  set(headers ${CMAKE_CURRENT_BINARY_DIR}/device_headers.cpp)
  add_custom_command(
    OUTPUT ${headers}
    COMMAND ${CMAKE_COMMAND} -DROOT=${pdd_SOURCE_DIR} -DOUTPUT=${headers}
            -P ${CMAKE_CURRENT_SOURCE_DIR}/compiler/headers.cmake
    DEPENDS compiler/headers.cmake
    DEPFILE ${headers}.d
    COMMENT "Gathering the headers that NVRTC reads"
    VERBATIM)
  add_library(pdd_device_headers OBJECT EXCLUDE_FROM_ALL ${headers})
  pdd_target_defaults(pdd_device_headers)
  set_target_properties(pdd_device_headers PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

  pdd_add_hot_unit(pdd_cuda_host EXCLUDE_FROM_ALL
    compiler/compiler.cpp compiler/disk_cache.cpp compiler/module.cpp compiler/nvrtc.cpp compiler/report.cpp
    compiler/source.cpp device_draws.cpp products/blas.cpp products/gemm.cpp runtime/card.cpp runtime/devices.cpp
    runtime/driver.cpp runtime/hardware.cpp runtime/runtime.cpp runtime/shared_library.cpp worker/device_plan.cpp
    worker/executor.cpp worker/ports.cpp worker/runner.cpp worker/staging.cpp worker/worker.cpp)
  target_include_directories(pdd_cuda_host SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  target_compile_definitions(pdd_cuda_host PRIVATE PDD_CUDA_LIBRARY_DIR="${CUDAToolkit_LIBRARY_DIR}")
endif()

if(NOT PDD_CUDA)
  pdd_add_unit(cuda_absent absent.cpp)
  return()
endif()

# By default each source becomes PTX once, for the oldest card, and only ptxas runs for each family of cards. Machine
# code serves the later cards of its family (sm_80 serves sm_86 and sm_89), but not Jetson's; the PTX serves all others.
set(code_flag "")
if(NOT CMAKE_CUDA_ARCHITECTURES AND NOT DEFINED ENV{CUDAARCHS})
  set(oldest 75)
  if(CUDAToolkit_VERSION VERSION_LESS 13)
    set(oldest 70)
  endif()
  set(code compute_${oldest},sm_${oldest},sm_80,sm_90)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64")
    string(APPEND code ,sm_87)
  endif()
  if(CUDAToolkit_VERSION VERSION_GREATER_EQUAL 12.8)
    string(APPEND code ,sm_100,sm_120)
  endif()
  set(code_flag --gpu-architecture=compute_${oldest} --gpu-code=${code} -Wno-deprecated-gpu-targets)
  set(CMAKE_CUDA_ARCHITECTURES OFF)
endif()
if(NOT CMAKE_CUDA_COMPILER)
  set(CMAKE_CUDA_COMPILER ${CUDAToolkit_NVCC_EXECUTABLE})
endif()
enable_language(CUDA)
if(NOT CMAKE_CUDA20_STANDARD_COMPILE_OPTION) # CMake knows the dialect from 3.25.2 on
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
endif()

# Only the objects reach `pdd`, so a project that links it need not enable CUDA.
add_library(pdd_cuda_device OBJECT device/double.cu device/single.cu device/census.cu device/draws.cu)
pdd_target_defaults(pdd_cuda_device)
set_target_properties(pdd_cuda_device PROPERTIES CUDA_STANDARD 20 CUDA_STANDARD_REQUIRED ON
                                                 CUDA_SEPARABLE_COMPILATION OFF)
# As on the host, kernels ask for fused multiply-adds by name.
target_compile_options(pdd_cuda_device PRIVATE --fmad=false ${code_flag}
                       $<$<BOOL:${PDD_WARNINGS_AS_ERRORS}>:--Werror=all-warnings>)
# For the interpreter, ptxas's higher levels take half as long again and issue no fewer instructions.
set_source_files_properties(device/double.cu device/single.cu PROPERTIES COMPILE_OPTIONS -Xptxas=-O1)

target_sources(pdd PRIVATE open.cpp $<TARGET_OBJECTS:pdd_cuda_host> $<TARGET_OBJECTS:pdd_device_headers>
                           $<TARGET_OBJECTS:pdd_cuda_device>)
target_link_libraries(pdd PRIVATE CUDA::cudart_static)
