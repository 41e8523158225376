# Names all that the library lacks in one message. Those who build through pip or FetchContent never run
# scripts/install-dependencies.
block()
  find_package(Eigen3 QUIET NO_MODULE)
  find_package(xsimd QUIET)
  if(Eigen3_VERSION VERSION_LESS 3.4) # asked for 3.4, Eigen 5 would refuse
    set(Eigen3_FOUND OFF)
  endif()

  set(found Eigen3_FOUND xsimd_FOUND)
  set(names "Eigen 3.4 or later" xsimd)
  set(packages libeigen3-dev libxsimd-dev)
  if(PDD_BUILD_TOOLS OR PDD_BUILD_PYTHON OR PDD_BUILD_STUDIES)
    find_package(nlohmann_json QUIET)
    list(APPEND found nlohmann_json_FOUND)
    list(APPEND names nlohmann_json)
    list(APPEND packages nlohmann-json3-dev)
  endif()
  set(missing_names)
  set(missing_packages)
  foreach(is_found name package IN ZIP_LISTS found names packages)
    if(NOT ${is_found})
      list(APPEND missing_names ${name})
      string(APPEND missing_packages " ${package}")
    endif()
  endforeach()

  if(missing_names)
    list(JOIN missing_names ", " missing_names)
    message(FATAL_ERROR "pdd needs these libraries, which were not found: ${missing_names}. On Debian or Ubuntu:\n"
                        "  sudo apt-get install${missing_packages}\n"
                        "Without root, environment.yml makes a conda environment that has them. "
                        "Elsewhere, install them and name their prefix in CMAKE_PREFIX_PATH.")
  endif()
endblock()

find_package(Threads REQUIRED)
if(NOT DEFINED PDD_OPENMP)
  find_package(OpenMP QUIET COMPONENTS CXX)
endif()
option(PDD_OPENMP "Take threads from OpenMP, which keeps them between solves" ${OpenMP_CXX_FOUND})
if(PDD_OPENMP)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
endif()

# The public API has std::stop_token, which libc++ keeps behind a flag before version 20.
set(PDD_STOP_TOKEN_FLAG "")
block(PROPAGATE PDD_STOP_TOKEN_FLAG)
  include(CheckCXXSourceCompiles)
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_REQUIRED_QUIET ON)
  set(source "#include <version>\nint main() { return __cpp_lib_jthread == 0; }")
  check_cxx_source_compiles("${source}" PDD_HAS_STOP_TOKEN)
  if(NOT PDD_HAS_STOP_TOKEN)
    set(PDD_STOP_TOKEN_FLAG -fexperimental-library)
    set(CMAKE_REQUIRED_DEFINITIONS ${PDD_STOP_TOKEN_FLAG})
    check_cxx_source_compiles("${source}" PDD_HAS_EXPERIMENTAL_STOP_TOKEN)
    if(NOT PDD_HAS_EXPERIMENTAL_STOP_TOKEN)
      message(FATAL_ERROR "pdd needs a C++20 library with std::stop_token: that of GCC 12, or libc++ 18 or later. "
                          "environment.yml makes a conda environment that has one.")
    endif()
  endif()
endblock()
