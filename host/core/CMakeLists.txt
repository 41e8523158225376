pdd_add_unit(core message.cpp option_fields.cpp)
target_sources(pdd_hot PRIVATE array.cpp shape.cpp views.cpp)
target_sources(pdd PRIVATE names.cpp)
set_source_files_properties(names.cpp TARGET_DIRECTORY pdd PROPERTIES COMPILE_DEFINITIONS PDD_VERSION="${PROJECT_VERSION}")
