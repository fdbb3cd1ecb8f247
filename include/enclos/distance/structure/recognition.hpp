// Finds the distance constraints of a problem: one to three squared differences of equal weight,
// as written, expanded or under a square root, in any relation to anything else.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include <enclos/distance/structure/summands.hpp>
#include <enclos/model/problem.hpp>
#include <enclos/support/stable_sort.hpp>

namespace enclos::detail {

inline constexpr std::size_t most_axes = 3;

inline bool is_plain_variable(const Expr& x) { return x.node()->kind == Kind::variable; }

/// A component of the vector between two points: a variable, less a later one or a constant.
struct Leg {
    Expr from;
    Expr to;
};

/// What one constraint says: the length, or its square, stands in this relation to the value.
struct LengthLimit {
    std::size_t constraint;
    bool squared;
    Relation relation;
    Expr value;
};

struct Distance {
    std::vector<Leg> legs;
    std::vector<LengthLimit> limits;
};

class DistanceFinder {
public:
    explicit DistanceFinder(const Problem& problem) {
        const RoundingGuard guard;
        for (std::size_t c = 0; c < problem.constraints().size(); ++c)
            read(c, problem.constraints()[c]);
    }

    std::vector<Distance> take() { return std::move(distances_); }

private:
    /// weight * (the sum of the legs' squares) + rest
    struct Parts {
        std::vector<Leg> legs;
        std::vector<Summand> rest;
    };

    void read(std::size_t c, const Constraint& constraint) {
        const auto summands = summands_of(constraint.function());
        if (!summands) return;
        std::vector<Expr> tried;
        for (std::size_t k = 0; k < summands->size(); ++k) {
            const auto& [weight, body] = (*summands)[k];
            if (body.node()->op == operator_of<Sqrt>()) {
                Parts parts{legs_under_root(body), *summands};
                parts.rest.erase(parts.rest.begin() + static_cast<std::ptrdiff_t>(k));
                add(std::move(parts), weight, {c, false, constraint.relation, 0});
            } else if (leg_of(body) && std::ranges::none_of(tried, [&w = weight](const Expr& old) {
                           return old.same_as(w);
                       })) {
                tried.push_back(weight);
                add(take_squares(*summands, weight), weight, {c, true, constraint.relation, 0});
            }
        }
    }

    void add(Parts parts, const Expr& weight, LengthLimit limit) {
        const Interval scale = enclose_constant(weight);
        if (parts.legs.empty() || parts.legs.size() > most_axes || !(mig(scale) > 0)) return;
        std::vector<Expr> rest;
        for (const Summand& summand : parts.rest) rest.push_back(summand.weight * summand.body);
        limit.value = -sum(rest) / weight;
        // In x^2 + y^2 = d^2, d is a length and no coordinate.
        if (parts.legs.size() == 1 && !limit.value.is_constant()) return;
        if (scale.hi() < 0 && limit.relation != Relation::equal) {
            const bool was_upper = allowed_values<Interval>(limit.relation).hi() == 0;
            limit.relation = was_upper ? Relation::at_least : Relation::at_most;
        }

        sort_by_rising(parts.legs, [](const Leg& leg) { return index(leg.from); });
        std::vector<const Node*> key;
        for (const auto& [from, to] : parts.legs)
            key.insert(key.end(), {from.node().get(), to.node().get()});
        const auto [place, fresh] = places_.try_emplace(std::move(key), distances_.size());
        if (fresh) distances_.push_back({std::move(parts.legs), {}});
        distances_[place->second].limits.push_back(std::move(limit));
    }

    static std::size_t index(const Expr& variable) { return variable.node()->variable; }

    static Leg between(const Expr& x, const Expr& y) {
        return index(x) < index(y) ? Leg{x, y} : Leg{y, x};
    }

    /// The leg of which this is the square.
    static std::optional<Leg> leg_of(const Expr& body) {
        const Node& node = *body.node();
        const bool is_square = (node.kind == Kind::power && node.exponent == 2) ||
                               (node.kind == Kind::product && node.operands.size() == 2 &&
                                node.operands[0] == node.operands[1]);
        auto parts = is_square ? summands_of(Expr(node.operands[0])) : std::nullopt;
        if (!parts || parts->size() > 2) return std::nullopt;
        if (parts->size() == 1) parts->push_back({0, 1});
        if (parts->front().body.is_constant()) std::swap(parts->front(), parts->back());
        const auto& [sign, x] = parts->front();
        const auto& [weight, y] = parts->back();
        if (!is_plain_variable(x) || !(sign.same_as(1) || sign.same_as(-1))) return std::nullopt;
        if (y.is_constant()) return Leg{x, scaled_by(opposite(sign), weight)};
        if (!is_plain_variable(y) || y.same_as(x) || !weight.same_as(opposite(sign)))
            return std::nullopt;
        return between(x, y);
    }

    static std::vector<Leg> legs_under_root(const Expr& root) {
        const auto summands = summands_of(Expr(root.node()->operands[0]));
        if (!summands) return {};
        Parts parts = take_squares(*summands, 1);
        return parts.rest.empty() ? std::move(parts.legs) : std::vector<Leg>();
    }

    static Parts take_squares(const std::vector<Summand>& summands, const Expr& weight) {
        Parts parts;
        std::vector<Summand> others;
        for (const Summand& summand : summands) {
            const auto leg = summand.weight.same_as(weight) ? leg_of(summand.body) : std::nullopt;
            if (leg) {
                parts.legs.push_back(*leg);
            } else {
                others.push_back(summand);
            }
        }
        for (const Summand& summand : others) {
            if (!complete_square(parts, weight, summand)) parts.rest.push_back(summand);
        }
        return parts;
    }

    /// Takes -2xy into x^2 + y^2, or -2cx into x^2.
    static bool complete_square(Parts& parts, const Expr& weight, const Summand& summand) {
        const auto bare_square = [&parts](const NodePtr& x) {
            return std::ranges::find_if(parts.legs, [&x](const Leg& leg) {
                return leg.from.node() == x && leg.to.same_as(0);
            });
        };
        const Node& node = *summand.body.node();
        const bool is_pair = node.kind == Kind::product && node.operands.size() == 2;
        const auto first = bare_square(is_pair ? node.operands[0] : summand.body.node());
        if (first == parts.legs.end()) return false;
        const Expr centre = canonical(summand.weight / (-2 * weight));
        if (!is_pair) {
            first->to = centre;
            parts.rest.push_back({opposite(weight), sqr(centre)});
            return true;
        }
        const auto second = bare_square(node.operands[1]);
        if (second == parts.legs.end() || second == first || !centre.same_as(1)) return false;
        *first = between(first->from, second->from);
        parts.legs.erase(second);
        return true;
    }

    std::vector<Distance> distances_;
    std::map<std::vector<const Node*>, std::size_t> places_;
};

/// Constraints on the same vector are gathered in one entry.
inline std::vector<Distance> find_distances(const Problem& problem) {
    return DistanceFinder(problem).take();
}

}  // namespace enclos::detail
