// Exits with 0 if the answers are right, 1 if one is wrong, and 2 if the library refuses to run.
// scripts/test-flags builds it under each unsafe flag.
#include <bit>
#include <cstdint>
#include <cstdio>
#include <exception>

#include <enclos/interval/interval.hpp>

namespace {

using enclos::Interval;

// The flags may spoil a comparison of doubles, but not one of their bits.
constexpr std::uint64_t bits(double x) { return std::bit_cast<std::uint64_t>(x); }
constexpr std::uint64_t infinity = 0x7ff0000000000000;

bool is(const Interval& x, double lo, double hi) {
    return bits(x.lo()) == bits(lo) && bits(x.hi()) == bits(hi);
}

int count_wrong_answers() {
    int wrong = 0;
    const auto check = [&wrong](const char* what, bool right) {
        if (!right) std::printf("wrong: %s\n", what);
        wrong += right ? 0 : 1;
    };
    const Interval one(1);
    const Interval tiny(0x1p-80);
    const Interval above_one(0x1.0000000000001p0);
    check("a sum is reordered", is(one + tiny - tiny, 0x1.fffffffffffffp-1, 0x1.0000000000001p0));
    check("a quotient", is(Interval(5) / Interval(3), 0x1.aaaaaaaaaaaaap0, 0x1.aaaaaaaaaaaabp0));
    check("a product is fused", is(above_one * above_one - one, 0x1p-51, 0x1.8p-51));
    check("a square root", is(sqrt(Interval(2)), 0x1.6a09e667f3bccp0, 0x1.6a09e667f3bcdp0));
    check("a subnormal", is(Interval(0x1p-530) * Interval(0x1p-530), 0x1p-1060, 0x1p-1060));
    check("an overflow", bits((Interval(1e300) * Interval(1e300)).hi()) == infinity);
    check("a pole", bits((one / Interval(0, 1)).hi()) == infinity);
    check("zero times a pole", contains(Interval(0) * (one / Interval(0, 1)), 0.0));
    check("no intersection", intersect(one, tiny).is_empty());
    check("no square root", (sqrt(-one) + one).is_empty());
    check("the hull of nothing and one", is(hull(sqrt(-one), one), 1, 1));
    check("exp", subset(Interval(0x1.5bf0a8b145769p1, 0x1.5bf0a8b14576ap1), exp(one)));
    return wrong;
}

}  // namespace

int main() {
    try {
        return count_wrong_answers() == 0 ? 0 : 1;
    } catch (const std::exception& error) {
        std::puts(error.what());
        return 2;
    }
}
