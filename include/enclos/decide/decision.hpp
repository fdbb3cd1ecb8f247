// What `decide` answers.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include <enclos/search/result.hpp>

namespace enclos {

/// Both `sat` and `unsat` are proofs.
enum class Answer { sat, unsat, unknown };

inline std::string_view to_string(Answer answer) {
    constexpr std::array names{"sat", "unsat", "unknown"};
    return names.at(static_cast<std::size_t>(answer));
}

struct Decision {
    Answer answer = Answer::unknown;
    /// With `sat`, a tiny box that holds a solution, for each value of any interval constants.
    Box witness = {};
    /// With `sat`, for each variable: its value in that solution, such as "-3/4" or "5"; empty
    /// where only the box is known.
    std::vector<std::string> exact = {};
    /// With `unknown`, why, in a sentence.
    std::string reason = {};
    /// With `unknown`, it is `complete` if more time would not help.
    Status status = Status::complete;
    Stats stats = {};
};

}  // namespace enclos
