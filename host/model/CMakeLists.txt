pdd_add_unit(expressions derivatives.cpp entrywise.cpp linear_algebra.cpp node.cpp rearranging.cpp reductions.cpp)
pdd_add_unit(models model.cpp parts.cpp penalties.cpp phrases.cpp printing.cpp projections.cpp sets.cpp terms.cpp)
pdd_add_unit(formulation lagrangian.cpp nonsmooth.cpp qualification.cpp result_phases.cpp scaling.cpp setup_phase.cpp
             standard_form.cpp step_phase.cpp)
pdd_add_unit(lowering canonical.cpp compile.cpp draft.cpp emitter.cpp factor_folding.cpp instruction_selection.cpp)
