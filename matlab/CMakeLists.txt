# Builds the package in <build>/matlab, with a MEX file for each of MATLAB and Octave that is installed.
add_custom_target(pdd_matlab ALL)
set(package ${PROJECT_BINARY_DIR}/matlab)
set(sources native/arrays.cpp native/gateway.cpp native/layout.cpp native/listings.cpp native/solving.cpp)

function(pdd_mex_defaults target)
  pdd_unit_defaults(${target})
  target_link_libraries(${target} PRIVATE pdd::pdd ${CMAKE_DL_LIBS})
  # $<1:> stops per-configuration folders.
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME gateway
                                             LIBRARY_OUTPUT_DIRECTORY $<1:${package}/+pdd/+internal>)
  if(LINUX)
    target_link_options(${target} PRIVATE LINKER:--exclude-libs,ALL) # MATLAB carries its own CUDA runtime
  endif()
  # The interpreter has loaded its own C++ library, which may be older than the compiler's.
  if(LINUX AND NOT BUILD_SHARED_LIBS)
    include(CheckLinkerFlag)
    set(CMAKE_REQUIRED_QUIET ON)
    check_linker_flag(CXX -static-libstdc++ PDD_HAS_STATIC_CXX_LIBRARY)
    target_link_options(${target} PRIVATE $<$<BOOL:${PDD_HAS_STATIC_CXX_LIBRARY}>:-static-libstdc++>)
  endif()
  add_dependencies(pdd_matlab ${target})

  file(GLOB_RECURSE functions CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.m)
  foreach(function IN LISTS functions)
    configure_file(${function} ${package}/${function} COPYONLY)
  endforeach()
endfunction()

find_package(Matlab QUIET)
if(Matlab_FOUND)
  matlab_add_mex(NAME pdd_matlab_mex MODULE SRC ${sources} R2017b NO_IMPLICIT_LINK_TO_MATLAB_LIBRARIES)
  pdd_mex_defaults(pdd_matlab_mex)
  target_link_libraries(pdd_matlab_mex PRIVATE ${Matlab_MEX_LIBRARY} ${Matlab_MX_LIBRARY})
endif()

find_program(PDD_MKOCTFILE mkoctfile)
if(NOT PDD_MKOCTFILE)
  find_program(octave octave-cli NO_CACHE)
  if(octave)
    message(WARNING "The Octave package is left out, because mkoctfile was not found (Debian: octave-dev).")
  endif()
  return()
endif()

foreach(name OCTINCLUDEDIR OCTLIBDIR)
  execute_process(COMMAND ${PDD_MKOCTFILE} -p ${name} OUTPUT_VARIABLE ${name} OUTPUT_STRIP_TRAILING_WHITESPACE
                  COMMAND_ERROR_IS_FATAL ANY)
endforeach()
add_library(pdd_octave_mex MODULE ${sources})
pdd_mex_defaults(pdd_octave_mex)
set_target_properties(pdd_octave_mex PROPERTIES SUFFIX .mex)
target_include_directories(pdd_octave_mex SYSTEM PRIVATE ${OCTINCLUDEDIR})
if(APPLE)
  target_link_options(pdd_octave_mex PRIVATE LINKER:-undefined,dynamic_lookup)
endif()

# From Octave 10 the MEX functions are a library, and a MEX file must state that library's version.
file(GLOB libraries ${OCTLIBDIR}/liboctmex.*)
list(FILTER libraries INCLUDE REGEX "[.][0-9]+([.]dylib)?$")
if(libraries MATCHES "liboctmex[.](so[.])?([0-9]+)")
  target_compile_definitions(pdd_octave_mex PRIVATE PDD_OCTMEX_VERSION=${CMAKE_MATCH_2})
  list(GET libraries 0 library)
  target_link_libraries(pdd_octave_mex PRIVATE ${library})
endif()
