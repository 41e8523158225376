pdd_add_unit(
  expressions
  axes.cpp derivatives.cpp entrywise.cpp factorisations.cpp linear_algebra.cpp phrases.cpp printer.cpp
  rearranging.cpp reductions.cpp stored.cpp table.cpp
  functions/arranging.cpp functions/contractions.cpp functions/elementary.cpp functions/sequences.cpp
  table/arithmetic.cpp table/complex.cpp table/elementary.cpp table/factorising.cpp table/families.cpp table/matrices.cpp
  table/penalties.cpp table/reducing.cpp table/rows.cpp table/selecting.cpp table/structural.cpp)
target_sources(pdd_hot PRIVATE node.cpp structure.cpp)
