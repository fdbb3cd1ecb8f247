// Prints the tables of the BC3rwa paper as Markdown, or one of its problems as Minibex.
#include <iomanip>
#include <iostream>
#include <sstream>

#include <CLI/CLI.hpp>

#include <enclos/io/minibex_writer.hpp>
#include <enclos/search/branch_and_prune.hpp>
#include <enclos/strategy/names/catalogue.hpp>

#include "../cli/names.hpp"
#include "generators.hpp"
#include "scheduling_cost.hpp"

namespace {

using namespace enclos;
using namespace enclos::bench;
using Names = std::vector<std::string>;

struct Settings {
    std::vector<int> tables{1, 2, 3, 4};
    Names only;
    int size = 0;
    double limit = 10;
    std::string ratio = "0.1";
    bool write = false;
};

Problem generate(const Family& family, const Settings& settings, bool widened = false) {
    const Domain domain = widened ? Domain(-1e6, 1e8) : Domain(family.lo, family.hi);
    return family.generate(settings.size == 0 ? family.paper_size : settings.size, domain);
}

bool is_listed(const Names& names, std::string_view name) {
    return names.empty() || std::ranges::count(names, name) != 0;
}

/// `cells` prints the rest of a problem's row.
void print_table(const std::string& title, const Names& columns, const Names& rows,
                 const Settings& settings, bool widened, auto cells) {
    std::cout << "\n### " << title << "\n\n| Problem |";
    for (const std::string& column : columns) std::cout << ' ' << column << " |";
    std::cout << "\n|---|";
    for (std::size_t k = 0; k < columns.size(); ++k) std::cout << "--:|";
    std::cout << '\n';
    for (const Family& family : families) {
        if (!is_listed(rows, family.name) || !is_listed(settings.only, family.name)) continue;
        const Problem problem = generate(family, settings, widened);
        std::cout << "| " << family.name << ' ' << problem.variable_count() << " |";
        cells(problem);
        std::cout << std::endl;
    }
}

void print_runs(const std::string& title, const Names& contractors, const Names& rows,
                const Settings& settings, bool widened = false) {
    print_table(
        title + " (seconds / nodes / revisions)", contractors, rows, settings, widened,
        [&](const Problem& problem) {
            for (std::string name : contractors) {
                const bool has_options = name.ends_with(')');
                if (has_options) name.pop_back();
                name.append(has_options ? ",ratio=" : "(ratio=").append(settings.ratio).append(")");
                const Result result =
                    BranchAndPrune(problem, cli::catalogue().contractor(problem, name),
                                   RoundRobin())
                        .solve({.timeout = settings.limit});
                if (result.status == Status::complete) {
                    std::cout << ' ' << std::setprecision(3) << result.stats.seconds << " / "
                              << result.stats.nodes << " / " << result.stats.revisions << " |";
                } else {
                    std::cout << " over the limit |";
                }
            }
        });
}

void print(int table, const Settings& settings) {
    const Names sample{"bb", "bt", "ecl", "ep", "mc", "tro", "yam"};
    const Names methods{"bc3", "best1", "gh", "bc3rwa-1", "bc3rwa-r"};
    if (table == 1) {
        Names contractors;
        for (const char* alpha : {"0.1", "0.3", "0.5", "0.7", "0.9"})
            contractors.push_back(std::string("bc3rwa-1(alpha=") + alpha + ")");
        print_runs("Table 1: alpha", contractors, sample, settings);
    }
    if (table == 2)
        print_runs("Table 2: initial weights", {"bc3rwa-1", "bc3rwa-b", "bc3rwa-r"}, sample,
                   settings);
    if (table == 3) print_runs("Table 3: five methods", methods, {}, settings);
    if (table == 4)
        print_runs("Table 4: domains widened to [-1e6, 1e8]", methods, {}, settings, true);
    if (table == 5) {
        print_table(
            "Share of propagation outside the revise procedure", methods, sample, settings, false,
            [](const Problem& problem) {
                for (const double share :
                     {scheduling_share<Fifo>(problem), scheduling_share<Best1>(problem),
                      scheduling_share<Gh>(problem), scheduling_share<Rwa>(problem),
                      scheduling_share<Rwa>(
                          problem, RwaOptions{.initial_weights = InitialWeights::jacobian})}) {
                    std::cout << ' ' << std::lround(100 * share) << "% |";
                }
            });
    }
}

}  // namespace

int main(int argc, char** argv) {
    Settings settings;
    Names names;
    for (const Family& family : families) names.emplace_back(family.name);
    CLI::App app("The benchmarks of the BC3rwa paper, with round-robin splitting.");
    app.add_option("--table", settings.tables,
                   "1 to 4 as in the paper; 5 for the cost of scheduling")
        ->check(CLI::Range(1, 5));
    CLI::Option* only = app.add_option("--only", settings.only, "These problems alone")
                            ->check(CLI::IsMember(names));
    app.add_option("--size", settings.size, "Instead of the paper's size")->needs(only);
    app.add_option("--limit", settings.limit, "Seconds for each run of tables 1 to 4");
    app.add_option("--ratio", settings.ratio, "The propagation ratio; the paper's is 0");
    app.add_flag("--write", settings.write, "Print the problem as Minibex instead")->needs(only);
    CLI11_PARSE(app, argc, argv);
    try {
        std::cout << std::fixed;
        for (const Family& family : families) {
            if (settings.write && is_listed(settings.only, family.name))
                std::cout << to_minibex(generate(family, settings));
        }
        for (const int table : settings.write ? std::vector<int>() : settings.tables)
            print(table, settings);
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
