find_package(benchmark REQUIRED)
foreach(name methods multicast)
  add_executable(bench_${name} ${name}.cpp)
  pdd_target_defaults(bench_${name})
  target_link_libraries(bench_${name} PRIVATE pdd benchmark::benchmark_main)
endforeach()

# A peer of bench/run, which gets every optimisation for this processor.
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
add_library(bench_wmmse MODULE wmmse.cpp)
pdd_target_defaults(bench_wmmse)
target_compile_options(bench_wmmse PRIVATE -O3 -march=native -ffast-math -ffp-contract=fast)
target_link_libraries(bench_wmmse PRIVATE Eigen3::Eigen)
