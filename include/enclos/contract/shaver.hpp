// 3BCID on one variable. Slices are refuted from each end of its domain (3B); the box then becomes
// the hull of the contracted parts that remain (constructive disjunction).
#pragma once

#include <algorithm>
#include <stdexcept>
#include <utility>

#include <enclos/contract/shaving/slice_gaps.hpp>

namespace enclos {

struct ShavingOptions {
    std::size_t slices = 10;  ///< Into how many a domain is cut.
    std::size_t middle_slices =
        1;  ///< In how many parts what is left between the two ends is contracted.
    double min_width = 1e-11;  ///< Narrower domains are left alone.
};

namespace detail {

template <Contractor C>
class Shaver {
public:
    using I = IntervalOf<C>;

    Shaver(C inner, ShavingOptions options) : inner_(std::move(inner)), options_(options) {
        constexpr std::size_t most = 1'000'000;
        if (options.slices - 1 >= most || options.middle_slices - 1 >= most) {
            throw std::invalid_argument("a number of slices must lie between 1 and 1000000");
        }
        if (!(options.min_width >= 0)) throw std::invalid_argument("a width cannot be negative");
    }

    /// Call under a guard. False if the box holds no solution.
    template <class G = NoGaps>
    bool shave(BasicBox<I>& box, std::size_t variable, G&& gaps = {}) {
        domain_ = box[variable];
        if (domain_.is_empty()) return false;
        const auto length = static_cast<double>(width(domain_));
        if (!(options_.min_width < length && std::isfinite(length))) return true;

        kept_any_ = false;
        const auto keeps = [&](std::size_t from, std::size_t to) {
            return keep(box, variable, from, to, gaps);
        };
        std::size_t left = 0;
        std::size_t right = options_.slices;
        const auto must_stop = [&box] { return poll_stop(64 + box.size()); };
        for (bool found = false; !found && left < right && !must_stop(); ++left)
            found = keeps(left, left + 1);
        for (bool found = false; !found && left < right && !must_stop(); --right)
            found = keeps(right - 1, right);
        const std::size_t parts = std::min(options_.middle_slices, right - left);
        for (std::size_t k = 0; k < parts; ++k) {
            const std::size_t from = left + (right - left) * k / parts;
            // When the search stops, all that is left is one part.
            if (must_stop()) k = parts - 1;
            keeps(from, left + (right - left) * (k + 1) / parts);
        }
        slice_gaps_.finish(variable, gaps);
        if (kept_any_) std::ranges::copy(kept_, box.begin());
        return kept_any_;
    }

    [[nodiscard]] std::uint64_t revisions() const { return revisions_of(inner_); }
    void note_inner_boxes(std::uint64_t count) { tell_inner_boxes(inner_, count); }

private:
    /// Where slice k begins. It never decreases with k, so the slices cover the domain however they
    /// round.
    [[nodiscard]] Bound<I> edge(std::size_t k) const {
        if (k == options_.slices) return domain_.hi();
        const I share = I(static_cast<Bound<I>>(k)) / I(static_cast<Bound<I>>(options_.slices));
        return std::min((I(domain_.lo()) + I(share.lo()) * I(width(domain_))).lo(), domain_.hi());
    }

    /// Contracts the box restricted to slices [from, to), and adds what is left to the hull.
    bool keep(const BasicBox<I>& box, std::size_t variable, std::size_t from, std::size_t to,
              auto& gaps) {
        part_ = box;
        part_[variable] = I(from == 0 ? domain_.lo() : edge(from), edge(to));
        if (!slice_gaps_.contract(inner_, part_, variable, gaps)) return false;
        if (kept_any_) {
            absorb(kept_, part_);
        } else {
            std::swap(kept_, part_);
        }
        kept_any_ = true;
        return true;
    }

    C inner_;
    ShavingOptions options_;
    SliceGaps<I> slice_gaps_;
    I domain_;
    BasicBox<I> part_;
    BasicBox<I> kept_;
    bool kept_any_ = false;
};

}  // namespace detail
}  // namespace enclos
