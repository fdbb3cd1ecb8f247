// Redundant points (Batnini, 2005). The barycentre G of a triangle with sides AB = u, AC = v and
// BC = w satisfies 9 GA^2 = 2 u^2 + 2 v^2 - w^2, which tells propagation about the angles.
#pragma once

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <enclos/contract/lifted.hpp>
#include <enclos/contract/propagate.hpp>
#include <enclos/distance/structure/graph.hpp>

namespace enclos {
namespace detail {

/// Extends a problem by a barycentre for each triangle whose three sides it constrains or fixes.
class BarycentreWriter {
public:
    explicit BarycentreWriter(Problem& problem)
        : problem_(problem),
          distances_(find_distances(problem)),
          graph_(distances_, problem.variable_count()) {
        const auto is_taken = [this](const Declaration& old) {
            return old.name.starts_with(stem_);
        };
        while (std::ranges::any_of(problem.declarations(), is_taken)) stem_ += '_';

        std::vector<std::set<std::size_t>> later(graph_.points().size());
        for (const auto& [i, j, distance] : graph_.edges()) {
            later[i].insert(j);
            const std::vector<LengthLimit>& more = distances_[distance].limits;
            std::vector<LengthLimit>& limits = limits_[{i, j}];
            limits.insert(limits.end(), more.begin(), more.end());
        }
        for (std::size_t j = 0; j < later.size(); ++j) {
            for (std::size_t i = 0; is_fixed(j) && i < j; ++i) {
                count_work(10);
                if (is_fixed(i)) later[i].insert(j);
            }
        }
        for (std::size_t i = 0; i < later.size(); ++i) {
            for (const std::size_t j : later[i]) {
                count_work(4 * later[j].size());
                for (const std::size_t k : later[j]) {
                    if (later[i].contains(k) && !(is_fixed(i) && is_fixed(j) && is_fixed(k)))
                        add_triangle({i, j, k});
                }
            }
        }
    }

private:
    using Pair = std::pair<std::size_t, std::size_t>;

    [[nodiscard]] bool is_fixed(std::size_t i) const {
        return std::ranges::all_of(graph_.points()[i], &Expr::is_constant);
    }

    Expr define(const Expr& value) {
        Expr name = problem_.variable(stem_ + std::to_string(problem_.variable_count()));
        problem_.add(name == value);
        return name;
    }

    /// A constant if the side is known exactly, and otherwise a new variable.
    Expr squared_side(const Pair& ends) {
        if (const auto known = sides_.find(ends); known != sides_.end()) return known->second;
        Expr formula = squared_distance(graph_.points()[ends.first], graph_.points()[ends.second]);
        if (formula.is_constant()) return formula;
        for (const LengthLimit& limit : limits_[ends]) {
            if (limit.relation == Relation::equal && limit.value.is_constant())
                return limit.squared ? limit.value : sqr(limit.value);
        }
        Expr side = sides_[ends] = define(formula);
        for (const LengthLimit& limit : limits_[ends])
            problem_.add({limit.squared ? side : sqrt(side), limit.relation, limit.value});
        return side;
    }

    void add_triangle(const std::array<std::size_t, 3>& corners) {
        const auto& [i, j, k] = corners;
        const std::array facing{squared_side({j, k}), squared_side({i, k}), squared_side({i, j})};
        const std::vector<Point>& points = graph_.points();
        Point middle;
        for (std::size_t axis = 0; axis < graph_.axes(); ++axis) {
            const Expr mean = (points[i][axis] + points[j][axis] + points[k][axis]) / 3;
            middle.push_back(mean.is_constant() ? mean : define(mean));
        }
        for (std::size_t c = 0; c < corners.size(); ++c) {
            problem_.add(squared_distance(middle, points[corners[c]]) ==
                         (2 * facing[(c + 1) % 3] + 2 * facing[(c + 2) % 3] - facing[c]) / 9);
        }
    }

    Problem& problem_;
    std::vector<Distance> distances_;
    DistanceGraph graph_;
    std::map<Pair, std::vector<LengthLimit>> limits_;
    std::map<Pair, Expr> sides_;
    std::string stem_ = "barycentre";
};

}  // namespace detail

/// HC4 on all the problem's constraints and on those of the barycentres, which stay inside.
class Barycentre {
public:
    explicit Barycentre(const Problem& problem, PropagateOptions options = {})
        : tape_(detail::Tape<Interval>::of(problem)), inner_(lift(problem, options)) {}

    bool contract(Box& box) {
        tape_->require_size(box);
        return inner_.contract(box);
    }

    [[nodiscard]] std::uint64_t revisions() const { return inner_.revisions(); }

private:
    static Lifted<Hc4> lift(const Problem& problem, PropagateOptions options) {
        const auto extended = detail::make_bulky(problem);
        const detail::BarycentreWriter writer(*extended);
        return {*extended, Hc4(*extended, options)};
    }

    std::shared_ptr<const detail::Tape<Interval>> tape_;
    Lifted<Hc4> inner_;
};

}  // namespace enclos
