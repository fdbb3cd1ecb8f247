// The program enclos-mpi. Rank 0 is the ordinary command line, with workers on the other ranks.
#include <iostream>

#include <mpi.h>

#include "../host.hpp"
#include "remote.hpp"

namespace enclos::cli {
namespace {

struct World {
    Messenger* messenger = nullptr;
    int ranks = 1;
} world;

}  // namespace

/// mpirun starts a rank for each core.
std::size_t default_threads() { return 1; }

detail::RemoteWorkers<Interval> other_machines(const Arguments& arguments,
                                               const SolveOptions& options) {
    return remote_workers(*world.messenger, world.ranks, arguments, options);
}

}  // namespace enclos::cli

int main(int argc, char** argv) {
    using namespace enclos::cli;
    int support = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &support);
    if (support < MPI_THREAD_SERIALIZED) {
        std::cerr << "enclos: this MPI library does not allow threads\n";
        MPI_Abort(MPI_COMM_WORLD, bad_input);
    }
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &world.ranks);
    int status = complete;
    if (Messenger messenger; rank == 0) {
        world.messenger = &messenger;
        status = run_command_line(argc, argv);
        dismiss_ranks(messenger, world.ranks);
        world.messenger = nullptr;
    } else {
        // Rank 0 gets the same signal, and prints the same warnings.
        ignore_signals();
        std::cerr.setstate(std::ios::failbit);
        serve_rank_zero(messenger);
    }
    MPI_Finalize();
    return status;
}
