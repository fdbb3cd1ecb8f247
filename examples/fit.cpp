// Fits a damped oscillation to measurements. The sum of squares has a local minimum at many
// frequencies, where a local method would stop; this proves which is the global one.
#include <array>
#include <iostream>
#include <utility>

#include <enclos/model/transform.hpp>
#include <enclos/optimize/optimize.hpp>

int main() {
    using namespace enclos;
    // Seconds and volts.
    constexpr std::array<std::pair<double, double>, 8> data{{{0.3, 1.61},
                                                             {0.7, -1.63},
                                                             {1.2, 1.21},
                                                             {1.6, -1.16},
                                                             {2.3, -0.41},
                                                             {2.9, 0.81},
                                                             {3.4, -0.66},
                                                             {4.1, -0.25}}};

    Problem problem;
    const Variable amplitude = problem.variable("amplitude", {0, 5});
    const Variable damping = problem.variable("damping", {0, 2});
    const Variable frequency = problem.variable("frequency", {0, 20});
    Expr squares;
    for (const auto& [t, volts] : data)
        squares += sqr(amplitude * exp(-damping * t) * sin(frequency * t) - volts);
    problem.minimize(squares);

    const OptimizeResult result = optimize(problem, {.all = true});
    std::cout << to_string(result.outcome) << ": the least sum of squares lies in "
              << to_string(result.optimum, 4) << '\n';
    for (const Solution& fit : result.boxes) {
        std::cout << "amplitude " << to_string(fit.bounds[amplitude], 4) << ", damping "
                  << to_string(fit.bounds[damping], 4) << ", frequency "
                  << to_string(fit.bounds[frequency], 4) << '\n';
    }

    problem.add(abs(frequency - 7) >= 1);
    std::cout << "Away from that frequency it lies in " << to_string(optimize(problem).optimum, 4)
              << '\n';
}
