# Builds the package in place, so that PYTHONPATH=<build>/python imports it. pip installs the same files.
find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_FOUND)
  message(FATAL_ERROR "The Python package needs Python 3.10 or later with its headers (Debian: python3-dev).")
endif()
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
find_package(nanobind CONFIG QUIET)
if(NOT nanobind_FOUND)
  message(FATAL_ERROR "The Python package needs nanobind: ${Python_EXECUTABLE} -m pip install nanobind")
endif()

set(package ${CMAKE_CURRENT_BINARY_DIR}/pddsolve)

nanobind_add_module(_native NOMINSIZE NB_SUPPRESS_WARNINGS native/module.cpp native/modelling.cpp native/solving.cpp
                    native/sweeping.cpp)
pdd_target_defaults(_native)
pdd_optimise_lightly(_native)
target_link_libraries(_native PRIVATE pdd::pdd pdd::studies)
# Parsing nanobind is most of a source's cost, hence one unit. $<1:> stops per-configuration folders.
set_target_properties(_native PROPERTIES UNITY_BUILD ON LIBRARY_OUTPUT_DIRECTORY $<1:${package}>)
pdd_finds_mpi(_native ../.. .)
if(LINUX)
  # Another extension in the process may carry its own CUDA runtime.
  target_link_options(_native PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(MAKE_DIRECTORY ${package})
file(GLOB sources CONFIGURE_DEPENDS pddsolve/*.py pddsolve/*.pyi pddsolve/py.typed)
foreach(source IN LISTS sources)
  cmake_path(GET source FILENAME name)
  file(CREATE_LINK ${source} ${package}/${name} SYMBOLIC COPY_ON_ERROR)
endforeach()

add_custom_command(
  OUTPUT ${package}/_builtin.py
  COMMAND Python::Interpreter ${CMAKE_CURRENT_SOURCE_DIR}/write_builtin.py $<TARGET_FILE:_native> ${package}/_builtin.py
  DEPENDS _native write_builtin.py
  COMMENT "Writing a Python function for each built-in problem"
  VERBATIM)
add_custom_target(pdd_python ALL DEPENDS ${package}/_builtin.py)

install(TARGETS _native LIBRARY DESTINATION pddsolve COMPONENT python EXCLUDE_FROM_ALL)
if(TARGET pdd_mpi)
  install(TARGETS pdd_mpi LIBRARY DESTINATION pddsolve COMPONENT python EXCLUDE_FROM_ALL)
endif()
install(FILES ${package}/_builtin.py DESTINATION pddsolve COMPONENT python EXCLUDE_FROM_ALL)
