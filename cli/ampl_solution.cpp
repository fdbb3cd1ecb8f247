#include "ampl_solution.hpp"

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <fstream>
#include <string_view>
#include <system_error>

namespace enclos::cli {
namespace {

/// The shortest text that reads back as x.
std::string double_text(double x) {
    if (std::isinf(x)) return x < 0 ? "-Infinity" : "Infinity";
    const RoundToNearest nearest;
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), x == 0 ? 0 : x).ptr};
}

/// The two suffixes that hold the ends of `sides`, for variables or objectives from `first` on.
std::string enclosure_suffixes(bool of_objectives, std::size_t first, const Box& sides) {
    constexpr int real_values = 4;
    const int kind = real_values + (of_objectives ? 2 : 0);
    std::string text;
    for (const std::string_view name : {"enclosure_lo", "enclosure_hi"}) {
        text += "suffix " + std::to_string(kind) + " " + std::to_string(sides.size()) + " " +
                std::to_string(name.size() + 1) + " 0 0\n" + std::string(name) + "\n";
        for (std::size_t k = 0; k < sides.size(); ++k) {
            const double end = name.ends_with("lo") ? sides[k].lo() : sides[k].hi();
            text += std::to_string(first + k) + " " + double_text(end) + "\n";
        }
    }
    return text;
}

std::string solution_text(const detail::ampl::Model& model, std::size_t objective,
                          const AmplAnswer& answer) {
    const detail::ampl::Outline& outline = model.outline;
    const std::size_t values = answer.best ? outline.variables : 0;
    std::string text = answer.message + "\n";
    const auto put = [&text](auto number) { text += std::to_string(number) + "\n"; };
    // Without options there are no counts either, and a reader expects every value.
    const std::vector<std::int64_t> options =
        outline.options.size() < 3 ? std::vector<std::int64_t>{1, 1, 0} : outline.options;
    const bool has_tolerance = options[1] == 3;
    text += "Options\n";
    put(options.size() + (has_tolerance ? 2 : 0));
    for (const std::int64_t option : options) put(option);
    // No dual values are given.
    for (const std::size_t count : {outline.constraints, std::size_t{0}, outline.variables, values})
        put(count);
    if (has_tolerance) text += double_text(outline.bound_tolerance) + "\n";
    for (std::size_t j = 0; j < values; ++j) {
        const double middle = mid((*answer.best)[j]);
        text += double_text(model.problem.is_integer(j) ? std::round(middle) : middle) + "\n";
    }
    text += "objno " + std::to_string(objective == 0 ? 0 : objective - 1) + " ";
    put(static_cast<int>(answer.code));
    if (values > 0) text += enclosure_suffixes(false, 0, *answer.best);
    if (objective != 0 && answer.optimum) {
        Box optimum(1);
        optimum[0] = *answer.optimum;
        text += enclosure_suffixes(true, objective - 1, optimum);
    }
    return text;
}

}  // namespace

void write_ampl_solution(const std::string& path, const detail::ampl::Model& model,
                         std::size_t objective, const AmplAnswer& answer) {
    const std::string text = solution_text(model, objective, answer);
    errno = 0;
    std::ofstream file(path, std::ios::binary);
    file << text;
    file.close();
    if (!file) throw std::system_error(errno, std::generic_category(), "cannot write " + path);
}

}  // namespace enclos::cli
