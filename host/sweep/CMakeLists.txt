pdd_add_unit(sweeps kept_solvers.cpp ledger.cpp measure.cpp model_study.cpp names.cpp own_baselines.cpp parallel.cpp
             problem_study.cpp samples.cpp study.cpp sweep.cpp)
target_sources(pdd_hot PRIVATE drawer.cpp exact_sum.cpp histogram.cpp random_arrays.cpp tally.cpp)

option(PDD_BUILD_STUDIES "Build pdd::studies, which the command and the Python package always do" OFF)
if(NOT (PDD_BUILD_STUDIES OR PDD_BUILD_TOOLS OR PDD_BUILD_PYTHON))
  return()
endif()

find_package(nlohmann_json REQUIRED)
pdd_add_tool_library(studies
  cluster/cluster.cpp cluster/launcher.cpp cluster/mpi_module.cpp cluster/wire.cpp
  record/checkpoint.cpp record/identity.cpp record/json.cpp record/output_lock.cpp record/resumable.cpp record/run.cpp
  record/shards.cpp record/trial_log.cpp
  report/figures.cpp report/gnuplot.cpp report/gnuplot_process.cpp report/labels.cpp report/layout.cpp report/outputs.cpp
  report/table.cpp report/table_reader.cpp report/traces.cpp
  studies.cpp ../files/json_text.cpp)
add_library(pdd::studies ALIAS pdd_studies)
set_target_properties(pdd_studies PROPERTIES EXPORT_NAME studies)
target_link_libraries(pdd_studies PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> ${CMAKE_DL_LIBS})
if(NOT PDD_BUILD_TOOLS)
  add_subdirectory(../files ${PROJECT_BINARY_DIR}/host/files)
endif()
target_link_libraries(pdd_studies PRIVATE pdd_files)
add_subdirectory(cluster)
