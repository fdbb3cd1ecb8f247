// The .sol file, in which a solver answers AMPL, Pyomo or JuMP.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include <enclos/io/ampl/model.hpp>

namespace enclos::cli {

/// AMPL gives each range of a hundred its meaning.
enum class AmplCode {
    solved = 0,
    gap_left = 100,
    no_bound = 110,
    infeasible = 200,
    unbounded = 300,
    out_of_memory = 400,
    interrupted = 401,
    out_of_time = 402,
    out_of_memory_without_point = 470,
    interrupted_without_point = 471,
    out_of_time_without_point = 472,
    undecided = 500,
    failed = 510,
};

struct AmplAnswer {
    AmplCode code = AmplCode::failed;
    std::string message = {};  ///< Lines, none of them empty.
    std::optional<Box> best = {};
    std::optional<Interval> optimum = {};
};

/// `objective` counts from 1. Throws std::system_error.
void write_ampl_solution(const std::string& path, const detail::ampl::Model& model,
                         std::size_t objective, const AmplAnswer& answer);

}  // namespace enclos::cli
