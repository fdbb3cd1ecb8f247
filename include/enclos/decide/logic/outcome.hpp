// A decision whose witness is still in exact numbers.
#pragma once

#include <enclos/decide/decision.hpp>
#include <enclos/decide/logic/logic.hpp>

namespace enclos::detail::deciding {

struct Outcome {
    Decision decision;  ///< Without a witness.
    Values witness;
};

}  // namespace enclos::detail::deciding
