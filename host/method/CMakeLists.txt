pdd_add_unit(method beam_starts.cpp diagnosis.cpp lagrangian.cpp newton_phase.cpp qualification.cpp result_phases.cpp
             scaling.cpp setup_phase.cpp standard_form.cpp starts.cpp step_phase.cpp
             review/diving.cpp review/measures.cpp review/rescaling.cpp review/restoration.cpp review/review.cpp
             review/situation.cpp review/verdicts.cpp)
