#include "names.hpp"

#include <iomanip>
#include <sstream>

namespace enclos::cli {
namespace {

template <class Policy>
void describe(std::ostream& out, std::string_view heading, const detail::Names<Policy>& names) {
    out << heading << '\n';
    for (const detail::Named<Policy>& entry : names.entries()) {
        out << "  " << std::left << std::setw(13) << entry.usage() << ' ' << entry.summary;
        out << (entry.keys.empty() ? "" : "; options: ") << entry.keys << '\n';
    }
}

}  // namespace

std::string describe_names() {
    std::ostringstream out;
    out << "A strategy is a comma-separated sequence, with inner strategies and key=value options\n"
           "in brackets: hc4,acid(hc4,slices=20),newton\n\n";
    describe(out, "Contractors (--contractor):", catalogue().contractors);
    describe(out, "Splitters (--split):", catalogue().splitters);
    describe(out, "Rewrites (--rewrite):", catalogue().rewrites);
    describe(out, "Extensions (--extension):", catalogue().extensions);
    out << "  optimal       the exact range, by two optimisations; for eval alone\n";
    out << "\nExit status: 0 complete, 1 stopped early or gave up, 2 bad input or usage.";
    return out.str();
}

}  // namespace enclos::cli
