pdd_add_test(
  presolve
  SOURCES cheaper_forms_test.cpp limits_test.cpp ratio_form_test.cpp received_signals_test.cpp
          remainders_test.cpp signs_test.cpp squares_test.cpp
  LIBRARIES pdd
  LABELS engine)
