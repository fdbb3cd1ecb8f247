// The bits of two doubles, as two unsigned integers operated on together.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <enclos/support/compiler.hpp>

namespace enclos::detail {

#if defined(ENCLOS_SSE2) || defined(ENCLOS_NEON)

using Words = std::uint64_t __attribute__((vector_size(16)));

#else

class Words {
public:
    Words(std::uint64_t first, std::uint64_t second) : v_{first, second} {}
    Words(std::uint64_t both = 0) : v_{both, both} {}

    std::uint64_t operator[](std::size_t k) const { return v_[k]; }

    friend Words operator+(Words x, Words y) { return {x[0] + y[0], x[1] + y[1]}; }
    friend Words operator-(Words x, Words y) { return {x[0] - y[0], x[1] - y[1]}; }
    friend Words operator&(Words x, Words y) { return {x[0] & y[0], x[1] & y[1]}; }
    friend Words operator|(Words x, Words y) { return {x[0] | y[0], x[1] | y[1]}; }
    friend Words operator^(Words x, Words y) { return {x[0] ^ y[0], x[1] ^ y[1]}; }
    friend Words operator<<(Words x, int n) { return {x[0] << n, x[1] << n}; }
    friend Words operator>>(Words x, int n) { return {x[0] >> n, x[1] >> n}; }

private:
    std::array<std::uint64_t, 2> v_;
};

#endif

}  // namespace enclos::detail
