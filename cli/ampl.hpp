// enclos as a solver for AMPL, Pyomo and JuMP.
#pragma once

#include "ampl_options.hpp"
#include "arguments.hpp"

namespace enclos::cli {

/// Bad input throws, and then no .sol file is written.
ExitStatus answer_ampl(const AmplCall& call);

}  // namespace enclos::cli
