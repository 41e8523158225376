find_package(Eigen3 REQUIRED NO_MODULE)

# A new problem's files are found here, so that it needs only its line in registry.cpp.
file(GLOB models CONFIGURE_DEPENDS *.cpp draws/*.cpp)
file(GLOB baselines CONFIGURE_DEPENDS *_baselines.cpp baselines/*.cpp)
list(REMOVE_ITEM models ${baselines})
pdd_add_unit(problems ${models})

target_sources(pdd_hot PRIVATE ${baselines})
target_link_libraries(pdd_hot PRIVATE Eigen3::Eigen)
