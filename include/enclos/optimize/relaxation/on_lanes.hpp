// Runs a short loop over arrays on the widest registers that the processor has.
#pragma once

#include <type_traits>

#include <enclos/linear/lp/packs.hpp>

namespace enclos::detail::lifting {

/// Every array of the linear program is padded to a multiple of this.
inline constexpr std::size_t block = 8;

/// For packs::Highest. Its tag would turn zero into a subnormal number, which is slow, and infinity
/// into NaN.
template <class P>
ENCLOS_ON_LANES P as_score(const P& x) {
    return select(P(1e-290) < x, min(x, P(1e300)), P(-1));
}

/// `loop` is an always-inlined lambda, which takes the type of pack as a std::type_identity. Its
/// result must not depend on that type.
class OnLanes {
public:
    auto operator()(const auto& loop) const {
#ifdef ENCLOS_HAS_SIMD
        if (lanes_ == 8) return on_avx512(loop);
        if (lanes_ == 4) return on_avx2(loop);
#endif
        return loop(std::type_identity<Pack2>());
    }

private:
#ifdef ENCLOS_HAS_SIMD
    template <class Loop>
    ENCLOS_AVX2 ENCLOS_NOINLINE static auto on_avx2(const Loop& loop) {
        return loop(std::type_identity<Pack4>());
    }
    template <class Loop>
    ENCLOS_AVX512 ENCLOS_NOINLINE static auto on_avx512(const Loop& loop) {
        return loop(std::type_identity<Pack8>());
    }

    std::size_t lanes_ = fastest_lanes();
#endif
};

}  // namespace enclos::detail::lifting
