// A count of what this thread has done, for policies that learn what pays. Clock time would do, but
// no run would then repeat exactly.
#pragma once

#include <cstdint>

namespace enclos::detail {

/// In units of about one interval addition.
inline constinit thread_local std::uint64_t work_done = 0;

}  // namespace enclos::detail
