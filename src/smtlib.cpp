// The reader and the interpreter of SMT-LIB.
#include <enclos/io/definitions/smtlib_reader.hpp>
#include <enclos/io/definitions/smtlib_script.hpp>
