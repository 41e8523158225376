# Settings of the project's own targets. None reaches a project that embeds this one.

# For code that may be compiled for AVX-512: GCC 12 warns of its own intrinsics.
set(PDD_AVX512_WARNINGS "")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  set(PDD_AVX512_WARNINGS -Wno-uninitialized -Wno-maybe-uninitialized)
endif()

function(pdd_target_defaults target)
  target_compile_features(${target} PRIVATE cxx_std_20)
  target_include_directories(${target} PRIVATE ${pdd_SOURCE_DIR} ${pdd_SOURCE_DIR}/include)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)

  # Kernels ask for fused multiply-adds by name, so that results do not depend on what was inlined where.
  set(flags -ffp-contract=off -fno-math-errno)
  if(NOT APPLE)
    list(APPEND flags -fno-semantic-interposition)
  endif()
  list(APPEND flags ${PDD_STOP_TOKEN_FLAG})
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    list(APPEND flags -Wno-restrict) # GCC 12 warns falsely on "text" + std::string
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # collecting garbage below 1 GB takes a tenth of the time, to save 130 MB
    list(APPEND flags --param=ggc-min-heapsize=1000000)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    list(APPEND flags -Wno-deprecated-declarations) # it warns inside libstdc++ 12's own stable_sort
  endif()
  if(PDD_BUILD_TESTS OR PDD_WARNINGS_AS_ERRORS) # their analyses take time, and a user cannot act on them
    list(PREPEND flags -Wall -Wextra -Wshadow)
  endif()
  if(PDD_WARNINGS_AS_ERRORS)
    list(APPEND flags -Werror)
  endif()
  if(PDD_SANITIZE)
    list(APPEND flags -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
    if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang") # the emulator's fibres outlive the stacks that this would give them
      list(APPEND flags -fsanitize-address-use-after-return=never)
    endif()
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)
  endif()
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANGUAGE:CXX>:${flags}>")
endfunction()

# Overrides the level of an optimised release build.
function(pdd_optimise target level)
  if(CMAKE_CXX_FLAGS_RELEASE MATCHES "-O[123]")
    target_compile_options(${target} PRIVATE $<$<AND:$<CONFIG:Release>,$<COMPILE_LANGUAGE:CXX>>:-O${level}>)
  endif()
endfunction()

# Leaves out passes of GCC that take time and were measured to gain little on this target. List them in .clang-tidy too.
function(pdd_skip_passes target)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    list(TRANSFORM ARGN PREPEND -fno- OUTPUT_VARIABLE flags)
    target_compile_options(${target} PRIVATE ${flags})
  endif()
endfunction()

function(pdd_optimise_lightly target)
  pdd_optimise(${target} g)
  pdd_skip_passes(${target} forward-propagate guess-branch-probability tree-ccp tree-fre)
  # GCC raises this falsely where it does not inline, as in std::stop_source's constructor.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
endfunction()

# The standard headers that nearly every unit parses. A compiler cache does better without them precompiled.
if(NOT CMAKE_CXX_COMPILER_LAUNCHER AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
  file(CONFIGURE OUTPUT headers.cpp CONTENT "")
  add_library(pdd_headers OBJECT EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/headers.cpp)
  pdd_target_defaults(pdd_headers)
  pdd_optimise_lightly(pdd_headers)
  target_precompile_headers(pdd_headers PRIVATE <algorithm> <chrono> <cmath> <complex> <filesystem> <functional> <map>
                            <memory> <numeric> <optional> <span> <stop_token> <unordered_set> <variant>)
  set_target_properties(pdd_headers PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
endif()

# For code that runs once a model or once a call. Its sources compile as one unit, because they parse the same headers,
# and at -Og, which is several times faster than -O3. GCC crashes on headers precompiled at another level.
function(pdd_unit_defaults target)
  pdd_target_defaults(${target})
  pdd_optimise_lightly(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(TARGET pdd_headers)
    target_precompile_headers(${target} REUSE_FROM pdd_headers)
  endif()
endfunction()

# Adds such code to the library.
function(pdd_add_unit name)
  add_library(pdd_${name} OBJECT ${ARGN})
  pdd_unit_defaults(pdd_${name})
  target_sources(pdd PRIVATE $<TARGET_OBJECTS:pdd_${name}>)
endfunction()

# A library of the tools, which may link what the solver's library must not.
function(pdd_add_tool_library name)
  add_library(pdd_${name} STATIC ${ARGN})
  pdd_unit_defaults(pdd_${name})
  target_link_libraries(pdd_${name} PUBLIC pdd)
endfunction()

# One unit of code that runs for every instance, number or node.
function(pdd_add_hot_unit target)
  add_library(${target} OBJECT ${ARGN})
  pdd_target_defaults(${target})
  pdd_optimise(${target} 2)
  pdd_skip_passes(${target} gcse ipa-icf ipa-modref thread-jumps tree-vrp)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()
