// The existence test: a box holds no solution if the range of some constraint rules one out.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include <enclos/contract/contractor.hpp>

namespace enclos {

/// It refutes a box or leaves it whole, and so narrows only inside shaving.
template <Extension E = Natural>
class Exist {
public:
    using interval_type = detail::IntervalOf<E>;

    explicit Exist(const Problem& problem) : Exist(problem, E(problem)) {}
    Exist(const Problem& problem, E extension)
        : tape_(detail::Tape<interval_type>::of(problem)), extension_(std::move(extension)) {}

    bool contract(BasicBox<interval_type>& box) {
        const RoundingGuard guard;
        tape_->require_size(box);
        for (std::size_t c = 0; c < tape_->programs.size() && !must_stop(); ++c) {
            if (refutes(c, box)) return false;
        }
        return true;
    }

    /// Tests the constraints of one variable alone.
    bool contract(BasicBox<interval_type>& box, std::size_t changed) {
        const RoundingGuard guard;
        tape_->require_size(box);
        for (const std::size_t c : tape_->constraints_of.at(changed)) {
            if (must_stop()) break;
            if (refutes(c, box)) return false;
        }
        return true;
    }

private:
    bool refutes(std::size_t constraint, const BasicBox<interval_type>& box) {
        return detail::never_holds(tape_->programs[constraint].relation,
                                   extension_.range(constraint, box));
    }

    /// A user's extension counts no work, so each call stands for some.
    static bool must_stop() { return detail::poll_stop(1024); }

    std::shared_ptr<const detail::Tape<interval_type>> tape_;
    E extension_;
};

}  // namespace enclos
