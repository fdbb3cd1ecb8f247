// How each column moves with each of the rows that are tight at a vertex. The matrix is stored
// dense, but most of it is zero, and an exchange touches only the blocks that are not.
#pragma once

#include <enclos/optimize/relaxation/linear_program.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class BasisInverse {
public:
    /// The tight rows are the columns themselves.
    void reset(std::size_t size) {
        size_ = size;
        width_ = packs::padded(size, block);
        // An odd number of cache lines, or an edge would fall into one set of the cache.
        stride_ = width_ / block % 2 == 0 ? width_ + block : width_;
        work_done += size * stride_ / 16;
        entries_.assign(size * stride_, 0);
        for (std::size_t j = 0; j < size; ++j) entries_[j * stride_ + j] = 1;
        slopes_.assign(width_, 0);
        edge_.resize(size + 1);
        blocks_.resize(width_ / block + 1);
    }

    /// The columns that move with one tight row, and how fast. Valid until the next call.
    std::span<const Coefficient> edge(std::size_t place) {
        work_done += size_;
        const double* entry = entries_.data() + place;
        Coefficient* next = edge_.data();
        for (TermId j = 0; j < size_; ++j, entry += stride_) {
            next->term = j;
            next->factor = *entry;
            next += std::bit_cast<std::uint64_t>(*entry) != 0 ? 1 : 0;
        }
        return {edge_.data(), next};
    }

    /// How a linear function of the columns moves with each tight row. What is left of a
    /// cancellation becomes zero.
    const double* measure(std::span<const Coefficient> function) {
        work_done += (2 + function.size()) * (1 + width_ / 10);
        on_lanes_([&]<class P>(std::type_identity<P>) ENCLOS_INLINE_LAMBDA {
            const double* entries = entries_.data();
            const std::size_t stride = stride_;
            for (std::size_t k = 0; k < width_; k += P::size) {
                P total(0);
                P size(0);
                for (const auto& [column, factor] : function) {
                    const P part = P(factor) * packs::load<P>(entries + column * stride + k);
                    total = total + part;
                    size = max(size, abs(part));
                }
                packs::store(&slopes_[k], select(P(noise) * size < abs(total), total, P(0)));
            }
        });
        return slopes_.data();
    }

    /// The square of each edge's length in the first columns, which have these weights.
    void measure_edges(std::span<const double> weights, double* squares) const {
        work_done += weights.size() * (1 + width_ / 16);
        on_lanes_([&]<class P>(std::type_identity<P>) ENCLOS_INLINE_LAMBDA {
            for (std::size_t k = 0; k < width_; k += P::size) {
                P total(0);
                const double* entry = entries_.data() + k;
                for (const double weight : weights) {
                    const P part = P(weight) * packs::load<P>(entry);
                    total = total + part * part;
                    entry += stride_;
                }
                packs::store(squares + k, total);
            }
        });
    }

    /// The row that was last measured becomes tight, in place of the one whose edge is given.
    void exchange(std::size_t place, std::span<const Coefficient> edge) {
        on_lanes_([&]<class P>(std::type_identity<P>) ENCLOS_INLINE_LAMBDA {
            const double* slopes = slopes_.data();
            std::uint32_t* next = blocks_.data();
            for (std::uint32_t start = 0; start < width_; start += block) {
                P size(0);
                ENCLOS_UNROLL
                for (std::size_t k = 0; k < block; k += P::size)
                    size = max(size, abs(packs::load<P>(slopes + start + k)));
                *next = start;
                next += greatest(size) > 0 ? 1 : 0;
            }
            const std::span<const std::uint32_t> starts(blocks_.data(), next);
            work_done += edge.size() * (2 + starts.size());
            const double inverse = 1 / slopes[place];
            double* const entries = entries_.data();
            const std::size_t stride = stride_;
            for (const auto& [column, rate] : edge) {
                double* const row = entries + column * stride;
                const double factor = rate * inverse;
                for (const std::uint32_t start : starts) {
                    ENCLOS_UNROLL
                    for (std::size_t k = 0; k < block; k += P::size) {
                        const P old = packs::load<P>(row + start + k);
                        const P entry = old - P(factor) * packs::load<P>(slopes + start + k);
                        packs::store(row + start + k,
                                     select(P(noise / 10) * abs(old) < abs(entry), entry, P(0)));
                    }
                }
                row[place] = factor;
            }
        });
    }

private:
    static constexpr double noise = 1e-12;

    std::size_t size_ = 0;
    std::size_t width_ = 0;
    std::size_t stride_ = 0;
    packs::Array entries_;
    packs::Array slopes_;
    LeanVector<Coefficient> edge_;
    LeanVector<std::uint32_t> blocks_;
    OnLanes on_lanes_;
};

}  // namespace enclos::detail::lifting
