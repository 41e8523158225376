pdd_add_unit(core array.cpp message.cpp option_fields.cpp shape.cpp)
target_sources(pdd_hot PRIVATE views.cpp)
target_sources(pdd PRIVATE names.cpp)
set_source_files_properties(names.cpp TARGET_DIRECTORY pdd PROPERTIES COMPILE_DEFINITIONS PDD_VERSION="${PROJECT_VERSION}")
