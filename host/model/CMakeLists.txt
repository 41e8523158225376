pdd_add_unit(model model.cpp printing.cpp file/fields.cpp file/model_file.cpp file/record_reader.cpp
             file/record_writer.cpp ../files/atomic_file.cpp)
