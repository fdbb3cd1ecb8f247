// Which terms the weakness of a bound is owed to. Each link that the relaxation's optimum breaks
// costs its error times its dual; that is passed down to its arguments, and on to the variables.
#pragma once

#include <enclos/optimize/relaxation/relaxation.hpp>

namespace enclos::detail::lifting {

/// Call under a guard.
template <OnDemand Demand = void>
class Blame {
public:
    explicit Blame(std::shared_ptr<const LiftedForm<Demand>> form)
        : form_(std::move(form)),
          scores_(form_->term_count(), 0.0),
          scales_(form_->term_count(), widest) {}

    double operator[](TermId term) const { return scores_[term]; }

    /// Widths are later measured against these.
    void set_scales(const Propagation<Demand>& terms) {
        scales_.clear();
        for (const Range& range : terms.bounds()) scales_.push_back(span_of(range));
    }

    [[nodiscard]] double relative_width(const Range& range, TermId term) const {
        return span_of(range) / (scale_of(range, term) + 1e-300);
    }

    /// `missing` is how far the bound is below the cutoff. With no optimum, every link is taken to
    /// be off by its whole range.
    void assign(Propagation<Demand>& terms, const Relaxation<Demand>* solved, double missing) {
        scores_.assign(scores_.size(), 0);
        work_done += 20 * form_->links.size() + 3 * form_->addends.total();
        is_priced_ = solved != nullptr;
        if (is_priced_) {
            price_errors(terms, *solved, missing);
        } else {
            costs_.assign(form_->links.size(), 1e-3 * missing);
            scores_[form_->objective] = missing;
        }
        for (auto rule = form_->rules.rbegin(); rule != form_->rules.rend(); ++rule) {
            if (!form_->is_link(*rule)) {
                pass_down_sum(terms, *rule);
                continue;
            }
            const Link& link = form_->link_of(*rule);
            if (link.sides == neither) continue;
            const double inherited = link.defined != no_term ? scores_[link.defined] : 0;
            pass_down(terms, link, costs_[*rule - form_->term_count()], inherited);
        }
    }

private:
    static double span_of(const Range& range) { return std::min(width(range), widest); }

    /// A link with no dual still counts a little, by its error against the worst one: the next
    /// vertex may lean on it.
    void price_errors(Propagation<Demand>& terms, const Relaxation<Demand>& solved,
                      double missing) {
        costs_.clear();
        const auto relative = [&](std::size_t k) {
            const TermId result = form_->links[k].result;
            return costs_[k] / (scale_of(terms[result], result) +
                                1e-9 * (1 + std::abs(solved.point()[result])));
        };
        double worst = 1e-9;
        for (std::size_t k = 0; k < form_->links.size(); ++k) {
            const Link& link = form_->links[k];
            costs_.push_back(link.sides == neither ? 0 : error_of(terms, link, solved.point()));
            worst = std::max(worst, relative(k));
        }
        for (std::size_t k = 0; k < costs_.size(); ++k) {
            const double cost =
                solved.link_duals()[k] * costs_[k] + 0.03 * missing * (relative(k) / worst);
            costs_[k] = cost < 1e150 ? cost : 1e150;
        }
    }

    [[nodiscard]] double scale_of(const Range& range, TermId term) const {
        return std::min(scales_[term], 4 * (1 + mag(range)));
    }

    double error_of(Propagation<Demand>& terms, const Link& link,
                    const LeanVector<double>& point) const {
        const auto at = [&](std::size_t k) {
            const Range& range = terms[link.operands[k]];
            return std::clamp(point[link.operands[k]], range.lo(), range.hi());
        };
        double value = 0;
        if (link.kind == LinkKind::product) {
            value = at(0) * at(1);
        } else if (link.kind != LinkKind::call) {
            const auto [t, scale] = argument_at(link, point.data(), terms[link.operands[0]]);
            value = scale * terms.function_of(link).value(t);
        } else {
            std::array<Interval, max_arity> x;
            for (std::size_t k = 0; k < link.arity; ++k) x[k] = Interval(at(k));
            value = link.op->rules.value(*link.op, x.data()).hi();
        }
        const double error = value - point[link.result];
        if (!std::isfinite(error))
            return std::min(span_of(terms[link.result]), 1 + std::abs(point[link.result]));
        if ((link.sides & (error > 0 ? from_below : from_above)) == 0) return 0;
        double size = std::abs(error) - 1e-13 * std::abs(value);
        if (link.kind == LinkKind::product) {
            // What cuts would remove is no reason to split.
            const Range& u = terms[link.operands[0]];
            const Range& v = terms[link.operands[1]];
            const double below = at(1) - v.lo();
            const double above = v.hi() - at(1);
            size = std::min({size, (at(0) - u.lo()) * (error > 0 ? below : above),
                             (u.hi() - at(0)) * (error > 0 ? above : below)});
        }
        return std::max(0.0, size);
    }

    void pass_down_sum(const Propagation<Demand>& terms, TermId sum) {
        if (scores_[sum] == 0) return;
        const auto part = [&](const Addend& addend) {
            return std::min(mag(addend.factor), 1e100) * span_of(terms[addend.term]);
        };
        double total = 1e-300;
        for (const Addend& addend : form_->addends[sum]) total += part(addend);
        for (const Addend& addend : form_->addends[sum])
            scores_[addend.term] += scores_[sum] * (part(addend) / total);
    }

    /// The link's own error falls as any argument narrows; the width of its column, as those do
    /// that add most to it.
    void pass_down(const Propagation<Demand>& terms, const Link& link, double own,
                   double inherited) {
        if (link.kind != LinkKind::product) {
            double total = 1e-300;
            for (const TermId term : link.arguments()) total += relative_width(terms[term], term);
            for (const TermId term : link.arguments())
                scores_[term] += (own + inherited) * (relative_width(terms[term], term) / total);
            return;
        }
        const bool is_quotient = link.defined != no_term && link.defined != link.result;
        const TermId u = link.operands[0];
        const TermId v = link.operands[1];
        // McCormick's error is the product of the widths, so halving either gains as much.
        const bool is_even = is_priced_ && is_bounded(terms[u]) && is_bounded(terms[v]);
        const double by_u = is_even ? 1 : relative_width(terms[u], u);
        const double by_v = is_even ? 1 : relative_width(terms[v], v);
        const double to_u = own * (by_u / (by_u + by_v + 1e-300));
        scores_[u] += to_u;
        scores_[v] += own * (by_v / (by_u + by_v + 1e-300));
        if (is_quotient) inherited += to_u;
        const TermId other = is_quotient ? link.result : u;
        const auto spread = [&](TermId term) {
            return span_of(terms[term]) / (std::min(mag(terms[term]), 1e18) + 1e-300);
        };
        const double total = spread(other) + spread(v) + 1e-300;
        scores_[other] += inherited * (spread(other) / total);
        scores_[v] += inherited * (spread(v) / total);
    }

    std::shared_ptr<const LiftedForm<Demand>> form_;
    LeanVector<double> scores_;
    LeanVector<double> costs_;  ///< Of each link.
    LeanVector<double> scales_;
    bool is_priced_ = false;
};

}  // namespace enclos::detail::lifting
