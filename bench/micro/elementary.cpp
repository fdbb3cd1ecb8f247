// Each elementary function on an interval, beside libm on the same two bounds.
#include <cmath>
#include <random>
#include <vector>

#include <benchmark/benchmark.h>

#include <enclos/interval/interval.hpp>

namespace {

using enclos::Interval;

struct Span {
    double lo;
    double hi;
};
constexpr Span usual{0.1, 6};
constexpr Span unit{-0.99, 0.94};
constexpr Span above_one{1.1, 6};
constexpr double second_argument = 1.7;

void over_arguments(benchmark::State& state, Span span, auto evaluate) {
    std::mt19937 engine(1);
    std::uniform_real_distribution<double> start(span.lo, span.hi);
    std::vector<Interval> arguments(1024);
    for (Interval& x : arguments) x = start(engine) + Interval(0, 0.05);
    while (state.KeepRunningBatch(std::ssize(arguments))) {
        for (const Interval& x : arguments) evaluate(x);
    }
}

void interval(benchmark::State& state, Span span, Interval (*f)(const Interval&)) {
    const enclos::RoundingGuard guard;
    over_arguments(state, span, [f](const Interval& x) { benchmark::DoNotOptimize(f(x)); });
}

void libm(benchmark::State& state, Span span, double (*f)(double)) {
    over_arguments(state, span,
                   [f](const Interval& x) { benchmark::DoNotOptimize(f(x.lo()) + f(x.hi())); });
}

#define COMPARE(name, span)                                \
    BENCHMARK_CAPTURE(interval, name, span, enclos::name); \
    BENCHMARK_CAPTURE(libm, name, span, std::name)

#define COMPARE_BINARY(name)                                                                 \
    BENCHMARK_CAPTURE(interval, name, usual,                                                 \
                      [](const Interval& x) { return name(x, Interval(second_argument)); }); \
    BENCHMARK_CAPTURE(libm, name, usual, [](double x) { return std::name(x, second_argument); })

COMPARE(exp, usual);
COMPARE(log, usual);
COMPARE(sin, usual);
COMPARE(cos, usual);
COMPARE(tan, usual);
COMPARE(asin, unit);
COMPARE(acos, unit);
COMPARE(atan, usual);
COMPARE(sinh, usual);
COMPARE(cosh, usual);
COMPARE(tanh, usual);
COMPARE(asinh, usual);
COMPARE(acosh, above_one);
COMPARE(atanh, unit);
COMPARE_BINARY(pow);
COMPARE_BINARY(atan2);

}  // namespace
