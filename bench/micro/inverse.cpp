// The preconditioner's inverse beside Eigen's. The arguments are the size and the half-bandwidth.
#include <Eigen/LU>
#include <cmath>

#include <benchmark/benchmark.h>

#include <enclos/linear/square/matrix.hpp>

namespace {

double entry(const benchmark::State& state, std::int64_t i, std::int64_t j) {
    if (std::abs(i - j) > state.range(1)) return 0;
    return i == j ? 9 : std::sin(static_cast<double>(3 * i + j * j));
}

void inverse_enclos(benchmark::State& state) {
    const auto n = static_cast<std::size_t>(state.range(0));
    enclos::detail::SquareMatrix<double> a;
    a.assign(n, 0);
    for (std::size_t k = 0; k < n * n; ++k) {
        a[k / n][k % n] =
            entry(state, static_cast<std::int64_t>(k / n), static_cast<std::int64_t>(k % n));
    }
    auto scratch = a;
    auto inverse = a;
    while (state.KeepRunning()) {
        scratch = a;
        benchmark::DoNotOptimize(approximate_inverse(scratch, inverse));
    }
}

void inverse_eigen(benchmark::State& state) {
    const Eigen::Index n = state.range(0);
    const Eigen::MatrixXd a = Eigen::MatrixXd::NullaryExpr(
        n, n, [&](Eigen::Index i, Eigen::Index j) { return entry(state, i, j); });
    Eigen::PartialPivLU<Eigen::MatrixXd> lu(n);
    Eigen::MatrixXd inverse(n, n);
    while (state.KeepRunning()) {
        inverse = lu.compute(a).inverse();
        benchmark::DoNotOptimize(inverse.data());
    }
}

void sizes(benchmark::internal::Benchmark* bench) {
    bench->Args({4, 4})->Args({12, 12})->Args({100, 100})->Args({100, 2});
}

BENCHMARK(inverse_enclos)->Apply(sizes);
BENCHMARK(inverse_eigen)->Apply(sizes);

}  // namespace
