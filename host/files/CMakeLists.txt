# atomic_file.cpp is part of the library pdd, which saves models. json_text.cpp is part of pdd_studies, so that
# nlohmann/json is compiled once.
pdd_add_tool_library(files csv.cpp)
