// Deciding formulas.
#include <enclos/decide/definitions/decide.hpp>
