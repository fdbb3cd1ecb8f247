// Separators: sets that narrow a box from outside and from inside, and their algebra.
#pragma once

#include <array>
#include <concepts>
#include <memory>
#include <utility>
#include <vector>

#include <enclos/sets/narrowing/set_handle.hpp>

namespace enclos {

/// `separate(inner, outer)` is given two copies of a box. It removes from `inner` only points that
/// are in the set, and from `outer` only points that are not. A box of which nothing is left gets
/// an empty side. The combinators copy a separator, and call it under a RoundingGuard.
template <class S>
concept Separator = requires(S separator, Box& inner, Box& outer) {
    separator.separate(inner, outer);
    requires std::copy_constructible<S>;
};

namespace detail {

template <class S>
class SeparatorLeaf final : public SetLeaf {
public:
    explicit SeparatorLeaf(S separator) : separator_(std::move(separator)) {}

    bool narrow(Box& box, bool keeps_inside) override {
        other_ = box;
        separator_.separate(keeps_inside ? other_ : box, keeps_inside ? box : other_);
        return !box.is_empty();
    }
    [[nodiscard]] std::unique_ptr<SetLeaf> clone() const override {
        return std::make_unique<SeparatorLeaf>(separator_);
    }

private:
    S separator_;
    Box other_;
};

}  // namespace detail

/// Any separator. Each of those below is one, and loses nothing when it is copied into one.
class AnySeparator {
public:
    template <class S>
    requires(!std::derived_from<S, AnySeparator> && Separator<S>) AnySeparator(S separator)
        : handle_(detail::share(
              {.kind = detail::SetKind::leaf,
               .leaf = std::make_shared<detail::SeparatorLeaf<S>>(std::move(separator))})) {}
    /// Not for users.
    explicit AnySeparator(detail::SetPtr set) : handle_(std::move(set)) {}

    /// Throws std::invalid_argument if the boxes have the wrong number of sides for some part.
    template <detail::OnDemand V = void>
    void separate(Box& inner, Box& outer) {
        if (!handle_.narrow<V>(outer, true))
            std::fill(outer.begin(), outer.end(), Interval::empty());
        if (!handle_.narrow<V>(inner, false))
            std::fill(inner.begin(), inner.end(), Interval::empty());
    }

    /// Not for users.
    [[nodiscard]] const detail::SetPtr& set() const { return handle_.set(); }

private:
    detail::SetHandle handle_;
};

/// Where a constraint or formula in the problem's variables is true. Their domains play no part.
class SepFormula : public AnySeparator {
public:
    template <detail::OnDemand V = void>
    SepFormula(const Problem& problem, const Formula& formula)
        : AnySeparator(detail::formula_set<V>(problem, formula)) {}
    /// Of all the problem's constraints and formulas.
    template <detail::OnDemand V = void>
    explicit SepFormula(const Problem& problem)
        : SepFormula(problem, detail::formula_of<V>(problem)) {}
};

/// The inside of a polygon by the even-odd rule, with its edges. The last vertex joins the first.
class SepPolygon : public AnySeparator {
public:
    template <detail::OnDemand V = void>
    explicit SepPolygon(const std::vector<std::array<double, 2>>& vertices)
        : AnySeparator(detail::polygon_set<V>(vertices)) {}
};

/// The complement, as `!` has it: a point where a formula is undefined is in neither set.
template <detail::OnDemand V = void>
AnySeparator operator!(const AnySeparator& separator) {
    return AnySeparator(
        detail::share<V>({.kind = detail::SetKind::complement, .operands = {separator.set()}}));
}

class SepInter : public AnySeparator {
public:
    template <detail::OnDemand = void>
    explicit SepInter(const std::vector<AnySeparator>& separators)
        : AnySeparator(detail::all_sets_but(0, separators)) {}
};

class SepUnion : public AnySeparator {
public:
    template <detail::OnDemand V = void>
    explicit SepUnion(const std::vector<AnySeparator>& separators)
        : AnySeparator(detail::count_sets<V>(1, detail::sets_of(separators))) {}
};

/// The points that lie in all the sets but at most `outliers`.
class SepQInter : public AnySeparator {
public:
    template <detail::OnDemand = void>
    SepQInter(std::size_t outliers, const std::vector<AnySeparator>& separators)
        : AnySeparator(detail::all_sets_but(outliers, separators)) {}
};

/// The x for which (x, p) is in the set, for some p in `parameters`.
class SepProj : public AnySeparator {
public:
    template <detail::OnDemand V = void>
    SepProj(const AnySeparator& separator, Box parameters)
        : AnySeparator(detail::project_set<V>(separator.set(), std::move(parameters))) {}
};

/// The points that the functions, of the problem's variables, map into the set.
class SepInverse : public AnySeparator {
public:
    template <detail::OnDemand V = void>
    SepInverse(const Problem& problem, std::vector<Expr> functions, const AnySeparator& separator)
        : AnySeparator(detail::invert_set<V>(problem, std::move(functions), separator.set())) {}
};

}  // namespace enclos
