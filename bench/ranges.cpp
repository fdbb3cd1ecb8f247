// Prints, as Markdown, the widths of the extensions against occurrence grouping (table 3 of Araya,
// Neveu and Trombettoni, 2010), and what one evaluation by grouping costs.
// Usage: ranges MODEL...
#include <algorithm>
#include <array>
#include <cmath>
#include <ctime>
#include <filesystem>
#include <iomanip>
#include <iostream>
#include <span>
#include <stdexcept>
#include <vector>

#include <enclos/eval/occurrence_grouping.hpp>
#include <enclos/io/source.hpp>
#include <enclos/strategy/names/catalogue.hpp>

#include "../cli/models.hpp"
#include "../cli/names.hpp"

namespace {

using namespace enclos;

constexpr std::size_t most_nodes = 3000;

constexpr std::array rivals{"natural",
                            "taylor",
                            "taylor2",
                            "hansen",
                            "monotonic",
                            "recursive-monotonic",
                            "recursive-monotonic(hansen)",
                            "recursive-monotonic(og)"};

/// The first nodes of a depth-first search with Mohc, before they are contracted.
std::vector<Box> nodes_of(const Problem& problem) {
    constexpr double eps = 1e-8;
    AnyContractor contractor = cli::catalogue().contractor(problem, "3bcid(mohc-og),newton");
    AnySplitter splitter = cli::catalogue().splitter(problem, "rr");
    std::vector<Box> nodes;
    std::vector<std::pair<Box, SplitContext>> open{{problem.box(), {eps}}};
    while (!open.empty() && nodes.size() < most_nodes) {
        auto [box, context] = std::move(open.back());
        open.pop_back();
        nodes.push_back(box);
        const auto is_wide = [](const Interval& side) { return is_splittable(side, eps); };
        if (!contractor.contract(box) || std::ranges::none_of(box, is_wide)) continue;
        const Split split = splitter.split(box, context);
        for (const Interval& half : {split.upper, split.lower}) {
            box[split.variable] = half;
            open.emplace_back(box, SplitContext{eps, split.variable});
        }
    }
    return nodes;
}

/// The mean, over every constraint at every node, of the width by grouping over the rival's.
double width_ratio(const Problem& problem, std::span<const Box> nodes, const char* name) {
    const detail::AnyExtension rival = cli::catalogue().extension(problem, name);
    OccurrenceGrouping grouping(problem);
    double total = 0;
    double count = 0;
    for (const Box& box : nodes) {
        for (std::size_t c = 0; c < problem.constraints().size(); ++c) {
            const double ratio = width(grouping.range(c, box)) / width(rival.range(c, box));
            if (!std::isfinite(ratio)) continue;
            total += ratio;
            ++count;
        }
    }
    return total / count;
}

/// Processor time, so that other programs do not count. Successive calls are on different boxes,
/// as in a search.
double sweep_time(auto& extension, const Problem& problem, std::span<const Box> nodes) {
    const RoundingGuard guard;
    const std::clock_t start = std::clock();
    for (std::size_t k = 0; k < most_nodes; ++k) {
        const Box& box = nodes[k % nodes.size()];
        for (std::size_t c = 0; c < problem.constraints().size(); ++c)
            detail::opaque(extension.range(c, box).hi());
    }
    return static_cast<double>(std::clock() - start);
}

/// In natural evaluations: the median over pairs of sweeps.
double cost_of_grouping(const Problem& problem, std::span<const Box> nodes) {
    Natural natural(problem);
    OccurrenceGrouping grouping(problem);
    std::array<double, 41> ratios{};
    for (double& ratio : ratios)
        ratio = sweep_time(grouping, problem, nodes) / sweep_time(natural, problem, nodes);
    std::ranges::sort(ratios);
    return ratios[ratios.size() / 2];
}

void print_row(const std::filesystem::path& path) {
    const Problem problem = cli::parse_model(
        {path.string(), detail::read_file(path.string()), path.extension() == ".rp"});
    const std::vector<Box> nodes = nodes_of(problem);
    std::cout << "| " << path.stem().string() << std::fixed << std::setprecision(3);
    for (const char* name : rivals) std::cout << " | " << width_ratio(problem, nodes, name);
    std::cout << " | " << std::setprecision(1) << cost_of_grouping(problem, nodes) << " |\n"
              << std::flush;
}

}  // namespace

int main(int argc, char** argv) {
    try {
        if (argc < 2) throw std::invalid_argument("usage: ranges MODEL...");
        std::cout << "| Model";
        for (const char* name : rivals) std::cout << " | `" << name << '`';
        std::cout << " | Cost of `og` |\n|---|";
        for (std::size_t k = 0; k <= rivals.size(); ++k) std::cout << "--:|";
        std::cout << '\n';
        std::for_each(argv + 1, argv + argc, print_row);
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
