pdd_add_unit(solve backend_choice.cpp defaults.cpp mixed_precision.cpp pass.cpp rewriting.cpp solver.cpp)
target_sources(pdd_hot PRIVATE best_of_starts.cpp binding.cpp outer_loop.cpp records.cpp result.cpp)
