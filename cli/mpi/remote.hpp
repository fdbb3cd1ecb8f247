// Workers on other ranks. Rank 0 runs the ordinary search, in which each has a proxy that sends
// it batches. Each worker has a channel for its batches. On the control channel go that channel's
// number, first with a job and later alone, to end a batch early; an empty message to dismiss a
// rank; and that rank's empty farewell.
#pragma once

#include <cstddef>

#include "../machines.hpp"
#include "messenger.hpp"

namespace enclos::cli {

/// On rank 0: `options.threads` workers on each of the other ranks.
detail::RemoteWorkers<Interval> remote_workers(Messenger& messenger, int ranks,
                                               const Arguments& arguments,
                                               const SolveOptions& options);

/// On rank 0: waits until the others have ended.
void dismiss_ranks(Messenger& messenger, int ranks);

/// On the other ranks: works until dismissed.
void serve_rank_zero(Messenger& messenger);

}  // namespace enclos::cli
