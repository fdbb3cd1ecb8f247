// The command line: its flags, its errors and its exit status.
#include <cstdlib>
#include <iostream>
#include <new>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <CLI/CLI.hpp>

#include <enclos/io/source.hpp>
#include <enclos/support/nearest_name.hpp>
#include <enclos/version.hpp>

#include "ampl.hpp"
#include "arguments.hpp"
#include "host.hpp"
#include "names.hpp"

namespace {

using enclos::cli::Arguments;

CLI::Validator at_least(int least) {
    const auto check = [least](const std::string& text) {
        char* end = nullptr;
        const double value = std::strtod(text.c_str(), &end);
        const bool valid = !text.empty() && *end == '\0' && value >= least;
        return valid ? ""
                     : "expected a number that is " + std::to_string(least) + " or more, not '" +
                           text + "'";
    };
    return {check, ""};
}

CLI::App* add_command(CLI::App& app, const std::string& name, const std::string& summary,
                      Arguments& arguments) {
    CLI::App* command = app.add_subcommand(name, summary);
    command->add_option("--rewrite", arguments.rewrite, "How to rewrite the model first")
        ->type_name("R");
    command->add_flag("--json", arguments.json, "Print one JSON object and nothing else");
    return command;
}

void add_model(CLI::App& command, Arguments& arguments) {
    command
        .add_option("MODEL", arguments.model,
                    "A Minibex, RealPaver, .nl or SMT-LIB file; - for standard input")
        ->required()
        ->type_name("");
    command.add_option("--language", arguments.language, "The model's language (detected)")
        ->check(CLI::IsMember({"minibex", "realpaver", "ampl", "smtlib"}).description(""))
        ->type_name("minibex|realpaver|ampl|smtlib");
}

void add_plot(CLI::App& command, Arguments& arguments) {
    const auto is_svg = [](const std::string& path) {
        return path.ends_with(".svg") || path.ends_with(".SVG") ? "" : "the name must end in .svg";
    };
    CLI::Option* plot = command.add_option("--plot", arguments.plot, "Draw the boxes")
                            ->check(CLI::Validator(is_svg, ""))
                            ->type_name("FILE.svg");
    command.add_option("--plot-x", arguments.plot_x, "The variable across (the first)")
        ->needs(plot)
        ->type_name("NAME");
    command.add_option("--plot-y", arguments.plot_y, "The variable upward (the next)")
        ->needs(plot)
        ->type_name("NAME");
}

CLI::App* add_model_command(CLI::App& app, const std::string& name, const std::string& summary,
                            Arguments& arguments) {
    CLI::App* command = add_command(app, name, summary, arguments);
    command->add_flag("--csv", arguments.csv, "Print a CSV table and nothing else")
        ->excludes("--json");
    add_model(*command, arguments);
    command->add_option("--contractor", arguments.contractor, "How to contract a box (auto)")
        ->type_name("C");
    return command;
}

void add_bits(CLI::App& command, const std::string& summary, Arguments& arguments) {
    command.add_option("--bits", arguments.bits, summary)
        ->check(CLI::Range(53, 16384).description(""))
        ->type_name("N");
}

void add_long_runs(CLI::App& solve, Arguments& arguments) {
    arguments.threads = enclos::cli::default_threads();
    solve
        .add_option("--threads", arguments.threads,
                    arguments.threads == 0 ? "How many threads to use (one on each usable core)"
                                           : "How many threads each rank uses (1)")
        ->check(CLI::Range(1, 1024).description(""))
        ->type_name("N");
    const CLI::Validator is_named(
        [](const std::string& path) { return path.empty() ? "the name is empty" : ""; }, "");
    CLI::Option* checkpoint = solve
                                  .add_option("--checkpoint", arguments.checkpoint,
                                              "Save the search at intervals, and when it stops")
                                  ->check(is_named)
                                  ->type_name("FILE");
    solve
        .add_option("--checkpoint-interval", arguments.checkpoint_interval,
                    "Seconds between checkpoints (10)")
        ->check(at_least(0))
        ->needs(checkpoint);
    solve.add_option("--resume", arguments.resume, "Go on from a checkpoint")
        ->check(is_named)
        ->type_name("FILE");
    solve.get_option("--eps")->each([&arguments](const std::string&) { arguments.has_eps = true; });
}

CLI::App* add_solve(CLI::App& app, Arguments& arguments) {
    CLI::App* solve =
        add_model_command(app, "solve", "Enclose every solution of a model", arguments);
    add_plot(*solve, arguments);
    solve->add_option("--split", arguments.split, "How to split a box (auto)")->type_name("S");
    solve->add_option("--order", arguments.order, "Which box to take up next (depth)")
        ->check(CLI::IsMember({"depth", "breadth"}).description(""))
        ->type_name("depth|breadth");
    solve
        ->add_option("--eps", arguments.eps,
                     "Do not split a side this narrow (as the solutions need)")
        ->check(at_least(0));
    solve->add_option("--timeout", arguments.timeout, "Stop after this many seconds")
        ->check(at_least(0));
    solve
        ->add_option("--max-solutions", arguments.max_solutions,
                     "Stop after this many proved boxes")
        ->check(at_least(1));
    add_bits(*solve, "Refine solutions and clusters to this precision", arguments);
    solve->get_option("--bits")->excludes("--csv");
    add_long_runs(*solve, arguments);
    return solve;
}

void add_gaps(CLI::App& command, Arguments& arguments) {
    const auto add = [&command](const char* name, std::optional<double>& gap, const char* summary) {
        command
            .add_option_function<double>(
                name, [&gap](const double& value) { gap = value; }, summary)
            ->check(at_least(0));
    };
    add("--rel-gap", arguments.rel_gap, "End at this gap, relative to the best value (1e-6)");
    add("--abs-gap", arguments.abs_gap, "Or at this absolute gap (1e-6)");
    command.add_option("--timeout", arguments.timeout, "Stop after this many seconds")
        ->check(at_least(0));
}

void add_optimize(CLI::App& app, Arguments& arguments) {
    CLI::App* optimize =
        add_model_command(app, "optimize", "Enclose the global optimum of a model", arguments);
    add_gaps(*optimize, arguments);
    optimize->add_option("--relax", arguments.relax, "Let each equation be off by this much (0)")
        ->check(at_least(0))
        ->type_name("H");
    optimize->add_flag("--all", arguments.all, "Enclose every global optimiser");
    add_plot(*optimize, arguments);
    optimize->add_option("--split", arguments.split, "How to split a box (auto)")->type_name("S");
    optimize->add_option("--order", arguments.order, "Which box to take up next (best)")
        ->check(CLI::IsMember({"best", "depth", "breadth"}).description(""))
        ->type_name("best|depth|breadth");
    optimize
        ->add_option("--eps", arguments.eps, "Do not split a side this narrow (as the gap needs)")
        ->check(at_least(0));
    optimize
        ->add_option("--max-solutions", arguments.max_solutions,
                     "Stop after this many ever better points")
        ->check(at_least(1));
    add_long_runs(*optimize, arguments);
}

void add_decide(CLI::App& app, Arguments& arguments) {
    CLI::App* decide = app.add_subcommand("decide", "Prove a formula sat or unsat");
    add_model(*decide, arguments);
    decide->get_option("MODEL")->required(false);
    decide->callback([&arguments] {
        if (arguments.model.empty()) arguments.model = "-";
    });
    decide->add_option("--eps", arguments.eps, "Do not split a side this narrow (as doubles allow)")
        ->check(at_least(0));
    decide->add_option("--timeout", arguments.timeout, "Seconds for each check-sat")
        ->check(at_least(0));
    add_long_runs(*decide, arguments);
}

CLI::App* add_rewrite(CLI::App& app, Arguments& arguments) {
    CLI::App* rewrite = app.add_subcommand("rewrite", "Print a model as Minibex, rewritten");
    add_model(*rewrite, arguments);
    rewrite->add_option("--rewrite", arguments.rewrite, "How to rewrite it (auto)")->type_name("R");
    return rewrite;
}

CLI::App* add_eval(CLI::App& app, Arguments& arguments) {
    CLI::App* eval = add_command(app, "eval", "Enclose the range of an expression", arguments);
    eval->add_option("EXPR", arguments.expression, "A Minibex expression")->type_name("");
    eval->add_option("--var", arguments.variables,
                     "A variable and its domain, such as 'x=[-1.2,1]'; repeatable")
        ->allow_extra_args(false);
    eval->add_option("--extension", arguments.extension, "How to enclose the range (natural)")
        ->type_name("E");
    add_bits(*eval, "Compute with this precision", arguments);
    add_gaps(*eval, arguments);
    // An expression that starts with a minus sign looks like a flag.
    eval->allow_extras()->callback([eval, &arguments] {
        for (const std::string& extra : eval->remaining()) {
            if (extra == "--") continue;
            if (!arguments.expression.empty() || extra.starts_with("--"))
                throw CLI::ExtrasError({extra});
            arguments.expression = extra;
        }
        if (arguments.expression.empty()) throw CLI::RequiredError("EXPR");
        for (const char* flag : {"--rel-gap", "--abs-gap", "--timeout"}) {
            if (eval->count(flag) > 0 && arguments.extension != "optimal")
                throw CLI::RequiresError(flag, "--extension optimal");
        }
        if (eval->count("--rewrite") == 0) arguments.rewrite = "none";
    });
    return eval;
}

/// Only once it is known that help may be shown, since the text is long.
void add_footers(CLI::App& app) {
    app.footer(enclos::cli::describe_names());
    for (CLI::App* command : app.get_subcommands({})) command->footer(app.get_footer());
    app.footer(
        "For AMPL, Pyomo and JuMP: enclos STUB -AMPL [key=value...]; enclos -= lists the "
        "keys.\n\n" +
        app.get_footer());
}

/// The nearest command or flag to each word that was not understood.
void suggest_names(const CLI::App& app) {
    const CLI::App& command = app.get_subcommands().empty() ? app : *app.get_subcommands()[0];
    for (const std::string& word : app.remaining(true)) {
        const std::string name = word.substr(0, word.find('='));
        enclos::detail::NearestName nearest(name);
        for (const CLI::App* known : command.get_subcommands({})) nearest.offer(known->get_name());
        for (const CLI::Option* known : command.get_options()) nearest.offer(known->get_name());
        if (!nearest.suggestion().empty())
            std::cerr << "Unknown '" << name << "'" << nearest.suggestion() << '\n';
    }
}

int run(int argc, const char* const* argv) {
    if (argc > 1) {
        const std::span words(argv + 1, argv + argc);
        if (enclos::cli::is_ampl_call(words))
            return enclos::cli::answer_ampl(enclos::cli::parse_ampl_call(words));
    }
    CLI::App app(
        "Finds all real solutions of nonlinear equations and inequalities, and global optima, with "
        "proof.",
        "enclos");
    app.allow_windows_style_options(false);  // Or a path that begins with / would be a flag.
    app.set_version_flag("--version", "enclos " + std::string(enclos::version));
    app.require_subcommand(0, 1);
    Arguments arguments;
    // Describing a command takes as long as solving a small model.
    const std::string_view first = argc < 2 ? "" : argv[1];
    if (first != "optimize") add_solve(app, arguments);
    if (first != "solve") add_optimize(app, arguments);
    if (first != "solve" && first != "optimize") {
        add_decide(app, arguments);
        add_model_command(app, "contract", "Contract a model's domain once, without splitting",
                          arguments);
        add_rewrite(app, arguments);
        add_eval(app, arguments);
    }
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        add_footers(app);
        if (app.exit(error) == 0) return enclos::cli::complete;
        suggest_names(app);
        return enclos::cli::bad_input;
    }
    for (const CLI::App* command : app.get_subcommands()) {
        if (command->get_name() == "solve") return enclos::cli::solve(arguments);
        if (command->get_name() == "optimize") return enclos::cli::optimize(arguments);
        if (command->get_name() == "decide") return enclos::cli::decide(arguments);
        if (command->get_name() == "contract") return enclos::cli::contract(arguments);
        if (command->get_name() == "rewrite") return enclos::cli::rewrite(arguments);
        return enclos::cli::eval(arguments);
    }
    add_footers(app);
    std::cerr << app.help();
    return enclos::cli::bad_input;
}

}  // namespace

int enclos::cli::run_command_line(int argc, const char* const* argv) {
    prepare_streams();
    try {
        const int status = run(argc, argv);
        if (std::cout.flush()) return status;
        std::cerr << "enclos: cannot write to standard output\n";
    } catch (const enclos::ParseError& error) {
        std::cerr << error.what() << '\n';
    } catch (const std::bad_alloc&) {
        std::cerr << "enclos: out of memory\n";
    } catch (const std::exception& error) {
        std::cerr << "enclos: " << error.what() << '\n';
    }
    return enclos::cli::bad_input;
}
