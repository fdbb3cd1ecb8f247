// The readers and the writer of models.
#include <enclos/io/definitions/ampl_reader.hpp>
#include <enclos/io/definitions/minibex_reader.hpp>
#include <enclos/io/definitions/minibex_writer.hpp>
#include <enclos/io/definitions/realpaver_reader.hpp>
