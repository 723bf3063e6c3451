ff_unit_test(patient SOURCES patient_test.c LIBRARIES ff_patient)
