// What each method of the optimiser's lower bounds contributes.
// Usage: optimiser_ablation SECONDS MODEL...
//
// One thread, exact equations. A run counts as a millisecond at least, and as the limit if it does
// not finish, so a row understates the loss.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <string>
#include <vector>

#include <enclos/io/minibex_reader.hpp>
#include <enclos/optimize/optimize.hpp>
#include <enclos/optimize/tree/bound.hpp>

namespace {

using enclos::detail::lifting::Methods;

struct Switch {
    const char* name;
    bool Methods::*method;
};

constexpr std::array<Switch, 15> switches{{
    {"Nothing", nullptr},
    {"The linear relaxation", &Methods::solves_relaxation},
    {"Whole curves", &Methods::merges_curves},
    {"Convex forms", &Methods::finds_convex_forms},
    {"Multiplying out", &Methods::multiplies_out},
    {"Products of rows", &Methods::multiplies_rows},
    {"Proportions", &Methods::adds_proportions},
    {"Links between monomials", &Methods::links_monomials},
    {"Logarithms", &Methods::uses_logarithms},
    {"Warm starts", &Methods::starts_warm},
    {"Reduced costs", &Methods::uses_reduced_costs},
    {"Minimising and maximising terms", &Methods::tightens},
    {"Splitting by the duals", &Methods::splits_by_duals},
    {"Optimality conditions", &Methods::uses_conditions},
    {"Independent parts", &Methods::separates_parts},
}};

}  // namespace

int main(int argc, char** argv) {
    if (argc < 3) return std::fputs("usage: optimiser_ablation SECONDS MODEL...\n", stderr), 2;
    const enclos::OptimizeOptions options{.timeout = std::stod(argv[1])};
    std::vector<enclos::Problem> problems;
    for (int k = 2; k < argc; ++k) problems.push_back(enclos::read_minibex_file(argv[k]));
    std::vector<double> usual;
    std::puts("| Switched off | Time | At most | On | Finished |\n|---|--:|--:|---|--:|");
    for (const auto& [name, method] : switches) {
        enclos::detail::BoundStrategy strategy;
        if (method != nullptr) strategy.methods.*method = false;
        double log_sum = 0;
        double worst = 0;
        std::string worst_model;
        int finished = 0;
        for (std::size_t k = 0; k < problems.size(); ++k) {
            const auto result = enclos::detail::branch_and_bound(problems[k], options, strategy);
            const bool is_done = result.status == enclos::Status::complete;
            const double seconds = is_done ? std::max(result.stats.seconds, 1e-3) : options.timeout;
            if (method == nullptr) usual.push_back(seconds);
            finished += is_done ? 1 : 0;
            log_sum += std::log(seconds / usual[k]);
            if (seconds / usual[k] <= worst) continue;
            worst = seconds / usual[k];
            worst_model = argv[k + 2];
        }
        std::printf("| %s | %.2f | %.0f | %s | %d |\n", name,
                    std::exp(log_sum / static_cast<double>(problems.size())), worst,
                    worst_model.substr(worst_model.find_last_of('/') + 1).c_str(), finished);
        std::fflush(stdout);
    }
}
