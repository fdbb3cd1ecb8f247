// How each column moves with each of the rows that are tight at a vertex. The matrix is stored
// dense, but most of it is zero, and an exchange touches only the blocks that are not.
#pragma once

#include <enclos/linear/lp/packs.hpp>
#include <enclos/optimize/relaxation/linear_program.hpp>

namespace enclos::detail::lifting {

template <OnDemand Demand = void>
class BasisInverse {
public:
    /// The tight rows are the columns themselves.
    void reset(std::size_t size) {
        size_ = size;
        width_ = packs::padded(size, block);
        // An odd number of cache lines, or a column would fall into one set of the cache.
        stride_ = width_ / block % 2 == 0 ? width_ + block : width_;
        work_done += size * stride_ / 16;
        entries_.assign(size * stride_, 0);
        for (std::size_t j = 0; j < size; ++j) entries_[j * stride_ + j] = 1;
        slopes_.assign(width_, 0);
    }

    [[nodiscard]] double at(std::size_t column, std::size_t place) const {
        return entries_[column * stride_ + place];
    }

    /// How a linear function of the columns moves with each tight row. What is left of a
    /// cancellation becomes zero.
    const double* measure(std::span<const Coefficient> function) {
        work_done += (1 + function.size()) * (2 + width_ / 6);
#ifdef ENCLOS_HAS_SIMD
        if (has_avx2_) {
            measure_on_avx2(function);
            return slopes_.data();
        }
#endif
        measure_on<Pack2>(function);
        return slopes_.data();
    }

    /// The row that was last measured becomes tight, in place of another.
    void exchange(std::size_t place) {
        blocks_.clear();
        for (std::size_t k = 0; k < width_; k += block) {
            std::uint64_t bits = 0;
            for (std::size_t i = k; i < k + block; ++i) bits |= std::bit_cast<std::uint64_t>(slopes_[i]);
            if (bits != 0) blocks_.push_back(static_cast<std::uint32_t>(k));
        }
#ifdef ENCLOS_HAS_SIMD
        if (has_avx2_) return exchange_on_avx2(place);
#endif
        exchange_on<Pack2>(place);
    }

private:
    static constexpr std::size_t block = 8;
    static constexpr double noise = 1e-12;

#ifdef ENCLOS_HAS_SIMD
    ENCLOS_AVX2 ENCLOS_NOINLINE void measure_on_avx2(std::span<const Coefficient> function) {
        measure_on<Pack4>(function);
    }
    ENCLOS_AVX2 ENCLOS_NOINLINE void exchange_on_avx2(std::size_t place) {
        exchange_on<Pack4>(place);
    }
#endif

    template <class P>
    ENCLOS_ON_LANES void measure_on(std::span<const Coefficient> function) {
        const double* entries = entries_.data();
        for (std::size_t k = 0; k < width_; k += 2 * P::size) {
            std::array<P, 2> total{P(0), P(0)};
            std::array<P, 2> size{P(0), P(0)};
            for (const auto& [column, factor] : function) {
                const double* row = entries + column * stride_ + k;
                ENCLOS_UNROLL
                for (std::size_t half = 0; half < 2; ++half) {
                    const P part = P(factor) * packs::load<P>(row + half * P::size);
                    total[half] = total[half] + part;
                    size[half] = max(size[half], abs(part));
                }
            }
            ENCLOS_UNROLL
            for (std::size_t half = 0; half < 2; ++half) {
                packs::store(&slopes_[k + half * P::size],
                             select(P(noise) * size[half] < abs(total[half]), total[half], P(0)));
            }
        }
    }

    template <class P>
    ENCLOS_ON_LANES void exchange_on(std::size_t place) {
        const double* slopes = slopes_.data();
        const double inverse = 1 / slopes[place];
        std::size_t changed = 0;
        double* row = entries_.data();
        for (std::size_t j = 0; j < size_; ++j, row += stride_) {
            if (row[place] == 0) continue;
            const double factor = row[place] * inverse;
            ++changed;
            for (const std::uint32_t start : blocks_) {
                ENCLOS_UNROLL
                for (std::size_t lane = 0; lane < block; lane += P::size) {
                    const P old = packs::load<P>(row + start + lane);
                    const P entry = old - P(factor) * packs::load<P>(slopes + start + lane);
                    packs::store(row + start + lane,
                                 select(P(noise / 10) * abs(old) < abs(entry), entry, P(0)));
                }
            }
            row[place] = factor;
        }
        work_done += size_ + changed * (1 + blocks_.size());
    }

    std::size_t size_ = 0;
    std::size_t width_ = 0;
    std::size_t stride_ = 0;
    packs::Array entries_;
    packs::Array slopes_;
    LeanVector<std::uint32_t> blocks_;
    bool has_avx2_ = fastest_lanes() >= 4;
};

}  // namespace enclos::detail::lifting
