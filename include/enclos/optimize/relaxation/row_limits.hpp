// The bounds of the linear program's rows, and the two scans over all rows that a pivot needs.
#pragma once

#include <cmath>

#include <enclos/eval/tape/work.hpp>
#include <enclos/optimize/lifting/terms.hpp>
#include <enclos/optimize/relaxation/on_lanes.hpp>

namespace enclos::detail::lifting {

/// A term, or after those a cut.
using RowId = std::uint32_t;

/// Stands in for the width of an unbounded column.
inline constexpr double widest = 1e18;

struct Limits {
    double lower = -endless;
    double upper = endless;
    double tolerance = 1;
    double weight = 0;  ///< One over how much the row can vary on the box.

    static Limits of(double lower, double upper, double span) {
        const double size = std::min({std::abs(lower), std::abs(upper), widest});
        const double tolerance = 1e-10 * std::min(span, 1 + size) + 1e-14 * size + 1e-30;
        return {lower, upper, tolerance, 1 / (span + tolerance)};
    }

    /// How far a tight row can move.
    [[nodiscard]] double room() const { return upper - lower; }
};

template <OnDemand = void>
class RowLimits {
public:
    [[nodiscard]] std::size_t size() const { return size_; }
    /// The length that an array over the rows must have.
    [[nodiscard]] std::size_t padded_size() const { return blocks_.size() * block; }

    Limits operator[](RowId row) const {
        const Block& own = blocks_[row / block];
        const std::size_t k = row % block;
        return {own.lower[k], own.upper[k], own.tolerance[k], own.weight[k]};
    }

    void set(RowId row, const Limits& limits) {
        Block& own = blocks_[row / block];
        const std::size_t k = row % block;
        own.lower[k] = limits.lower;
        own.upper[k] = limits.upper;
        own.tolerance[k] = limits.tolerance;
        own.weight[k] = limits.weight;
    }

    /// Rows that are added are watched.
    void resize(std::size_t size) {
        blocks_.resize(packs::padded(size, block) / block);
        for (std::size_t row = std::min(size, size_); row < padded_size(); ++row)
            watch(static_cast<RowId>(row), row < size);
        size_ = size;
    }

    /// The scans pass over a row that is not watched, as one that is tight.
    void watch(RowId row, bool is_watched) {
        blocks_[row / block].watched[row % block] = is_watched ? 1 : 0;
    }
    [[nodiscard]] bool is_watched(RowId row) const {
        return blocks_[row / block].watched[row % block] != 0;
    }

    /// No row if none is violated.
    RowId most_violated(const double* values) const {
        work_done += 8 + size_ / 4;
        return highest([values]<class P>(std::type_identity<P>, const Block& rows,
                                         std::size_t start, std::size_t k) ENCLOS_INLINE_LAMBDA {
            const P value = packs::load<P>(values + start + k);
            const P excess = max(at<P>(rows.lower, k) - value, value - at<P>(rows.upper, k));
            return (excess - at<P>(rows.tolerance, k)) * at<P>(rows.weight, k);
        });
    }

    /// The first row to reach a bound as the values move at these rates. It lets no row be passed
    /// by more than its tolerance, and so among near ties takes a steep one.
    RowId first_obstacle(const double* values, const double* rates) const {
        work_done += 8 + size_ / 3;
        return highest([values, rates]<class P>(std::type_identity<P>, const Block& rows,
                                                std::size_t start,
                                                std::size_t k) ENCLOS_INLINE_LAMBDA {
            const P value = packs::load<P>(values + start + k);
            const P rate = packs::load<P>(rates + start + k);
            const P slack =
                select(P(0) < rate, at<P>(rows.upper, k) - value, value - at<P>(rows.lower, k));
            return abs(rate) / (max(slack, P(0)) + at<P>(rows.tolerance, k));
        });
    }

private:
    using Lanes = std::array<double, block>;
    struct alignas(sizeof(Lanes)) Block {
        Lanes lower = {};
        Lanes upper = {};
        Lanes tolerance = {};
        Lanes weight = {};
        Lanes watched = {};
    };

    template <class P>
    ENCLOS_ON_LANES static P at(const Lanes& lanes, std::size_t k) {
        return packs::load<P>(&lanes[k]);
    }

    [[nodiscard]] RowId highest(const auto& score_of) const {
        const packs::Best best =
            on_lanes_([&]<class P>(std::type_identity<P> type) ENCLOS_INLINE_LAMBDA {
                packs::Highest<P> highest;
                std::size_t start = 0;
                for (const Block& rows : blocks_) {
                    ENCLOS_UNROLL
                    for (std::size_t k = 0; k < block; k += P::size) {
                        highest.offer(
                            as_score(score_of(type, rows, start, k) * at<P>(rows.watched, k)));
                    }
                    start += block;
                }
                return highest.result();
            });
        return best.score > 0 ? static_cast<RowId>(best.index) : no_term;
    }

    LeanVector<Block> blocks_;
    std::size_t size_ = 0;
    OnLanes on_lanes_;
};

}  // namespace enclos::detail::lifting
