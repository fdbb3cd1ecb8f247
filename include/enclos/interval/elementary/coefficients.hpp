// The polynomials, lowest power first, and the constants of the elementary functions.
// scripts/elementary_constants.py writes this file.
#pragma once

#include <array>

namespace enclos::detail::elementary {

// clang-format off
/// (exp r - 1 - r) / r^2 for r in [-0.00277, 0.00277], within 2^-46.
inline constexpr std::array<double, 4> exp_series{
    0x1.fffffffffff48p-2, 0x1.55555555554d2p-3, 0x1.55555b0dfe64cp-5, 0x1.1111152740ad3p-7,
};

/// (log(1 + r) - r) / r^2 for r in [-0.006, 0.006], within 2^-51.
inline constexpr std::array<double, 6> log_series{
    -0x1.0000000000002p-1, 0x1.555555555556p-2, -0x1.fffffffcde6b9p-3, 0x1.99999995453c8p-3,
    -0x1.5558df555c405p-3, 0x1.2495f4b3d9497p-3,
};

/// (log(1 + r) - r + r^2 / 2) / r^3 for r in [-0.006, 0.006], within 2^-52.
inline constexpr std::array<double, 6> fine_log_series{
    0x1.5555555555558p-2, -0x1.0000000000009p-2, 0x1.99999996d1157p-3, -0x1.555555516fce2p-3,
    0x1.24956e7a16129p-3, -0x1.00034d9ab390fp-3,
};

/// (cos x - 1) / x^2 for x^2 in [0, 0.00061], within 2^-52.
inline constexpr std::array<double, 3> cos_series{
    -0x1.ffffffffffffdp-2, 0x1.555555549eb05p-5, -0x1.6c153b8e04df2p-10,
};

/// (sin x - x) / x^3 for x^2 in [0, 0.00061], within 2^-52.
inline constexpr std::array<double, 3> sin_series{
    -0x1.5555555555555p-3, 0x1.11111110bfe42p-7, -0x1.a018a71377adep-13,
};

/// (atan x - x) / x^3 for x^2 in [0, 0.000062], within 2^-50.
inline constexpr std::array<double, 3> atan_series{
    -0x1.5555555555546p-2, 0x1.9999999158816p-3, -0x1.248cde4ef3f6fp-3,
};

/// (asin x - x) / x^3 for x^2 in [0, 0.25], within 2^-55.
inline constexpr std::array<double, 14> asin_series{
    0x1.5555555555555p-3, 0x1.333333333338dp-4, 0x1.6db6db6dab8c8p-5, 0x1.f1c71c7ab773bp-6,
    0x1.6e8ba111cbee1p-6, 0x1.1c4efed112cabp-6, 0x1.c990696debaebp-7, 0x1.7b059b3392a26p-7,
    0x1.3b30e2d3c9943p-7, 0x1.31ebcb0b5078p-7, 0x1.871a6f82ebbb1p-9, 0x1.42c6c63a56585p-6,
    -0x1.3e98e91fb5af7p-6, 0x1.e739909fa5471p-6,
};

/// (sinh x - x) / x^3 for x^2 in [0, 1/64], within 2^-50.
inline constexpr std::array<double, 4> sinh_series{
    0x1.5555555555555p-3, 0x1.11111111146e1p-7, 0x1.a01a00930e5c8p-13, 0x1.71f9219327c4dp-19,
};

/// (tanh x - x) / x^3 for x^2 in [0, 1/64], within 2^-50.
inline constexpr std::array<double, 6> tanh_series{
    -0x1.5555555555555p-2, 0x1.1111111110a7ep-3, -0x1.ba1ba1b54f254p-5, 0x1.664f3e42d67a5p-6,
    -0x1.22644e19429c3p-7, 0x1.cdfd36232015p-9,
};

/// (asinh x - x) / x^3 for x^2 in [0, 1/64], within 2^-50.
inline constexpr std::array<double, 6> asinh_series{
    -0x1.5555555555552p-3, 0x1.333333332b79fp-4, -0x1.6db6db409616dp-5, 0x1.f1c6bbef90cd4p-6,
    -0x1.6e5cea53ecf63p-6, 0x1.11d71add6b9cap-6,
};

/// (atanh x - x) / x^3 for x^2 in [0, 1/64], within 2^-50.
inline constexpr std::array<double, 6> atanh_series{
    0x1.555555555554cp-2, 0x1.99999999ada9p-3, 0x1.249248ea2a466p-3, 0x1.c71cee0d42d94p-4,
    0x1.74216f1859918p-4, 0x1.4838048808daap-4,
};

/// log 2: a multiple of 2^-42, and the rest.
inline constexpr std::array<double, 2> log_two{
    0x1.62e42fefa38p-1, 0x1.ef35793c7673p-45,
};

/// log(2) / 128: a multiple of 2^-42, and the rest.
inline constexpr std::array<double, 2> exp_step{
    0x1.62e42fefcp-8, -0x1.c610ca86c3899p-44,
};
inline constexpr double exp_steps_per_unit = 0x1.71547652b82fep7;

/// pi / 2: a multiple of 2^-51, and the rest.
inline constexpr std::array<double, 2> right_angle{
    0x1.921fb54442d18p0, 0x1.1a62633145c07p-54,
};

/// pi / 64: a multiple of 2^-37, one of 2^-70, and the rest.
inline constexpr std::array<double, 3> sin_step{
    0x1.921fb544p-5, 0x1.0b4611a6p-39, 0x1.3198a2e037073p-74,
};
inline constexpr double sin_steps_per_unit = 0x1.45f306dc9c883p4;
// clang-format on

}  // namespace enclos::detail::elementary
