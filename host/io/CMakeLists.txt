include(${PROJECT_SOURCE_DIR}/cmake/FormatLibraries.cmake)

find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

pdd_add_tool_library(formats
  arrays/array_writer.cpp arrays/complex_parts.cpp arrays/memory_array.cpp arrays/open_arrays.cpp
  hdf5/hdf5.cpp hdf5/hdf5_dataset.cpp hdf5/hdf5_reader.cpp hdf5/hdf5_storage.cpp hdf5/hdf5_writer.cpp
  hdf5/mat73_reader.cpp
  matlab/mat_reader.cpp matlab/mat_structure.cpp matlab/mat_writer.cpp matlab/matlab_arrays.cpp matlab/nested.cpp
  matlab/octave_text.cpp
  numpy/npy_header.cpp numpy/numpy_reader.cpp numpy/numpy_writer.cpp)
target_link_libraries(pdd_formats PUBLIC pdd_files PRIVATE pdd::format_libraries)

# These run for every number or letter of a file.
pdd_add_hot_unit(pdd_conversions arrays/elements.cpp arrays/regrouped_array.cpp arrays/stored_array.cpp
  text/encoding.cpp text/named_columns.cpp text/text_number.cpp text/text_reader.cpp text/text_rows.cpp)
pdd_optimise(pdd_conversions 3)
target_sources(pdd_formats PRIVATE $<TARGET_OBJECTS:pdd_conversions>)

pdd_add_tool_library(io
  inputs/array_catalogue.cpp inputs/doubts.cpp inputs/input_layout.cpp inputs/input_sources.cpp inputs/laid_out_array.cpp
  inputs/named_axes.cpp inputs/problem_inputs.cpp inputs/solvable.cpp inputs/sweep_inputs.cpp
  streaming/chunked_solver.cpp streaming/input_faults.cpp streaming/instance_files.cpp streaming/result_files.cpp
  streaming/warm_start.cpp
  text/quantity.cpp)
target_link_libraries(pdd_io PUBLIC pdd_formats PRIVATE pdd_studies pdd::format_libraries Threads::Threads fmt::fmt)
