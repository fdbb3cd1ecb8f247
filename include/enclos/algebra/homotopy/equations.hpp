// A square polynomial system multiplied out, with intervals around its real coefficients, and its
// scaling. Call under a guard.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

#include <enclos/algebra/counting/support.hpp>
#include <enclos/interval/measures.hpp>
#include <enclos/interval/packed.hpp>
#include <enclos/support/lean_vector.hpp>

namespace enclos::detail {

/// Of each variable.
using Powers = std::vector<int>;
using ExpandedEquation = std::map<Powers, Interval>;
using ExpandedSystem = std::vector<ExpandedEquation>;

inline int degree_of(const ExpandedEquation& equation) {
    std::int64_t degree = 0;
    for (const auto& term : equation) degree = std::max(degree, total_degree(term.first));
    return static_cast<int>(degree);
}

/// 2^exponent, within a range that leaves room for products.
inline double power_of_two(double exponent) {
    return std::ldexp(1.0, static_cast<int>(std::floor(std::clamp(exponent, -300.0, 300.0) + 0.5)));
}

inline void scale(ExpandedEquation& equation, double factor) {
    for (auto& term : equation) term.second = term.second * Interval(factor);
}

/// Multiplies by the power of two that brings the largest coefficient close to one, and returns it.
inline double normalise(ExpandedEquation& equation) {
    double largest = 0;
    for (const auto& term : equation) largest = std::max(largest, mag(term.second));
    const double factor = largest > 0 ? power_of_two(-std::ilogb(largest)) : 1;
    scale(equation, factor);
    return factor;
}

/// For each variable a power of two, such that in these units the coefficients of each equation are
/// of like size: least squares on their logarithms, one unknown at a time.
inline LeanVector<double> natural_units(const ExpandedSystem& system) {
    constexpr int sweeps = 12;
    struct Entry {
        const int* powers;
        double logarithm;
    };
    LeanVector<Entry> entries;
    LeanVector<std::size_t> ends;
    for (const ExpandedEquation& equation : system) {
        for (const auto& [powers, coefficient] : equation) {
            if (contains(coefficient, 0)) continue;
            entries.push_back({powers.data(), static_cast<double>(std::ilogb(mag(coefficient)))});
        }
        ends.push_back(entries.size());
    }
    LeanVector<double> units(system.size(), 0.0);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (std::size_t j = 0; j < units.size(); ++j) {
            // Each equation has a free factor, so only deviations from its means count. The ones
            // keep a unit that hardly matters close to 1.
            double slope = units[j];
            double curvature = 1;
            std::size_t first = 0;
            for (const std::size_t end : ends) {
                double powers = 0;
                double logarithms = 0;
                for (std::size_t k = first; k < end; ++k) {
                    const double power = entries[k].powers[j];
                    powers += power;
                    logarithms += entries[k].logarithm;
                    slope += power * entries[k].logarithm;
                    curvature += power * power;
                }
                const double mean = powers / std::max(1.0, static_cast<double>(end - first));
                slope -= mean * logarithms;
                curvature -= mean * powers;
                first = end;
            }
            const double change = -slope / curvature;
            units[j] += change;
            for (Entry& entry : entries) entry.logarithm += change * entry.powers[j];
        }
    }
    for (double& unit : units) unit = power_of_two(unit);
    return units;
}

/// The system in y, where x = units * y.
inline ExpandedSystem in_units(ExpandedSystem system, const LeanVector<double>& units) {
    for (ExpandedEquation& equation : system) {
        for (auto& [powers, coefficient] : equation) {
            for (std::size_t j = 0; j < units.size(); ++j)
                for (int k = 0; k < powers[j]; ++k) coefficient = coefficient * Interval(units[j]);
        }
    }
    return system;
}

}  // namespace enclos::detail
