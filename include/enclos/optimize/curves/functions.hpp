// The kinds of ScalarFunction, and the definitions of the functions that make them.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include <enclos/optimize/curves/curve.hpp>
#include <enclos/optimize/curves/envelope.hpp>
#include <enclos/optimize/curves/level_scan.hpp>
#include <enclos/optimize/curves/program_writer.hpp>
#include <enclos/optimize/curves/whole_power.hpp>

namespace enclos::detail {
namespace curves {

/// If the program is a whole power of its argument; else 0.
inline int exponent_of(const Program& program) {
    return program.steps.size() == 2 && program.steps[1].action == Action::power
               ? program.steps[1].n
               : 0;
}

/// A finite point of t, which is not empty.
inline double point_in(Range t, double at) {
    return std::clamp(std::isfinite(at) ? at : 0, t.lo(), t.hi());
}

template <OnDemand = void>
class Square final : public ScalarFunction {
public:
    Interval range(const Interval& t) override {
        work_done += 3;
        return Interval(sqr(Range(t)));
    }

    Interval preimage(const Interval& w, const Interval& t) override {
        work_done += 10;
        return Interval(sqr_rev(Range(w), Range(t)));
    }

    double value(double t) override { return t * t; }

    std::optional<SupportLine> support(const Interval& interval, double at, double sign,
                                       double /*tolerance*/) override {
        const Range t(interval);
        if (t.is_empty()) return std::nullopt;
        return line_of_square(t, point_in(t, std::clamp(at, -steepest_line / 2, steepest_line / 2)),
                              sign);
    }

    [[nodiscard]] std::unique_ptr<ScalarFunction> clone() const override {
        return std::make_unique<Square>();
    }
};

/// The last answer of `range`.
struct KnownRange {
    Range t = Range::empty();
    Range range = Range::empty();
};

/// Answers all questions on one program, for every function that shares it.
template <OnDemand = void>
class Analysis {
public:
    Analysis(Program source, double accuracy) : partition_(std::move(source)), accuracy_(accuracy) {
        const LeanVector<Step>& steps = partition_.program().steps;
        for (const Step& step : steps) {
            std::size_t varying = 0;
            for (std::size_t k = 0; k < step.arity; ++k)
                varying += steps[step.operands[k]].action == Action::constant ? 0U : 1U;
            const Action action = step.action;
            if (varying > 1 || action == Action::polynomial || action == Action::other ||
                action == Action::sinc)
                is_chain_ = false;
            if (action == Action::entropy) has_reverse_ = false;
        }
        if (const int n = exponent_of(program()); 2 < n && n <= WholePower::highest)
            power_.emplace(n);
    }

    [[nodiscard]] const Program& program() const { return partition_.program(); }
    [[nodiscard]] double accuracy() const { return accuracy_; }

    Range range(Range t) {
        if (t != known_.t) known_ = {t, t.is_empty() ? t : new_range(t)};
        return known_.range;
    }

    /// `reached` encloses the function on t.
    Range preimage(Range w, Range t, Range reached) {
        const Range wanted = intersect(w, reached);
        if (wanted.is_empty()) return wanted;
        if (is_chain_ || t.lo() == t.hi()) {
            t = partition_.natural_preimage(w, t);
            if (t.is_empty() || t.lo() == t.hi()) return t;
            if (has_reverse_ && partition_.filled_no_gap()) return t;
        }
        const double slack = std::min(accuracy_, width(reached) / 1024);
        const double lo = scan_.first_point(partition_, w, t, true, width(wanted), slack);
        if (std::isnan(lo)) return Range::empty();
        return Range(lo, scan_.first_point(partition_, w, t, false, width(wanted), slack));
    }

    double value(double t) {
        if (!std::isfinite(t)) return unknown;
        Range value = partition_.sample(t).value;
        if (value.is_empty()) value = partition_.natural_range(Range(t));
        return value.is_empty() ? unknown : mid(value);
    }

    std::optional<SupportLine> plain_line(Range t, double at, double sign, double tolerance) {
        if (t.lo() == t.hi()) return std::nullopt;
        if (power_) {
            if (const auto line = power_->line(t, at, sign, tolerance)) return line;
        }
        return Envelope<>::plain_line(partition_, t, at, sign, tolerance);
    }

    /// `reached` encloses the function on t.
    std::optional<SupportLine> line(Range t, double at, double sign, double tolerance,
                                    Range reached) {
        for (const KnownLine& known : lines_) {
            if (known.sign == sign && known.tolerance <= 2 * tolerance &&
                contains(known.contacts, at) && subset(known.contacts, t) && subset(t, known.t) &&
                (known.t == t || known.contacts.lo() < known.contacts.hi()))
                return known.line;
        }
        KnownLine known{t, Range(at), sign, tolerance, std::nullopt};
        known.line = new_line(known, reached);
        if (lines_.size() < most_lines) {
            lines_.push_back(known);
        } else {
            lines_[oldest_line_++ % most_lines] = known;
        }
        return known.line;
    }

private:
    static constexpr std::size_t most_lines = 8;

    /// It stays the answer between its contacts, on any part of t that holds them.
    struct KnownLine {
        Range t;
        Range contacts;
        double sign;
        double tolerance;
        std::optional<SupportLine> line;
    };

    /// It stays the answer on any part of t that holds its point.
    struct KnownMinimum {
        Range t = Range::empty();
        Envelope<>::Minimum minimum{};
    };

    Envelope<>::Minimum minimum(Range t, double sign) {
        KnownMinimum& known = minima_[sign > 0 ? 0 : 1];
        if (!known.minimum.is_close || !contains(t, known.minimum.point) || !subset(t, known.t))
            known = {t, envelope_.minimum(partition_, t, sign, accuracy_)};
        return known.minimum;
    }

    Range new_range(Range t) {
        if (is_chain_ || t.lo() == t.hi()) {
            const Range natural = partition_.natural_range(t);
            if (partition_.filled_no_gap() || t.lo() == t.hi() || natural.is_empty())
                return natural;
        }
        const auto least = minimum(t, 1);
        if (least.bound == endless) return Range::empty();
        const auto most = minimum(t, -1);
        const Range found(least.bound, -most.bound);
        // Pieces reach beyond t. The natural range makes the answer shrink with t in any case.
        const bool is_settled = least.is_close && most.is_close && width(found) > 64 * accuracy_;
        return is_settled ? found : intersect(found, partition_.natural_range(t));
    }

    /// The contacts come in as the point that is asked for.
    std::optional<SupportLine> new_line(KnownLine& question, Range reached) {
        Range t = question.t;
        double at = question.contacts.lo();
        const double tolerance = question.tolerance;
        const Tilt tilt{question.sign, 0};
        if (reached.is_empty()) return std::nullopt;
        const double least = tilt.signed_range(reached).lo();
        std::optional<SupportLine> flat;
        if (least > -endless) flat = SupportLine{0, least};
        if (t.lo() == t.hi() || (!flat && is_bounded(t))) return flat;
        if (!partition_.piece_of(partition_.whole_span(t)).is_continuous) {
            t = partition_.natural_preimage(Range::entire(), t);
            if (!(t.lo() < t.hi())) return flat;
            at = point_in(t, at);
        }
        if (flat && is_chain_) {
            // Between two lowest points, such as two troughs of a sine.
            const auto reaches = [&](Range part) {
                const double bound = tilt.signed_range(partition_.natural_range(part)).lo();
                return partition_.filled_no_gap() && bound <= least + tolerance;
            };
            if (reaches(Range(t.lo(), at)) && reaches(Range(at, t.hi()))) return flat;
        }
        const double steepest =
            steepest_line * (flat ? std::clamp(std::abs(least), 1.0, 1e200) : 1);
        // Under a function that is bounded above, no line rises along a ray.
        const bool is_capped = tilt.signed_range(reached).hi() < endless;
        const Range slopes(is_capped && t.lo() == -endless ? 0 : -steepest,
                           is_capped && t.hi() == endless ? 0 : steepest);
        if (slopes == Range(0)) return flat;
        const auto line = envelope_.line(partition_, t, at, tilt.sign, tolerance, slopes);
        if (!line || line->slope * at + line->offset <= least - tolerance) return flat;
        question.contacts =
            hull(question.contacts, envelope_.contacts(*line, tilt.sign, tolerance));
        return line;
    }

    Partition<> partition_;
    double accuracy_;
    /// The argument occurs once, so the natural range is exact, but across a pole or a jump.
    bool is_chain_ = true;
    bool has_reverse_ = true;
    Envelope<> envelope_;
    LevelScan<> scan_;
    KnownRange known_;
    std::array<KnownMinimum, 2> minima_;
    LeanVector<KnownLine> lines_;
    std::size_t oldest_line_ = 0;
    std::optional<WholePower> power_;
};

template <OnDemand = void>
class ProgramFunction final : public ScalarFunction {
public:
    explicit ProgramFunction(std::shared_ptr<Analysis<>> analysis)
        : analysis_(std::move(analysis)) {}

    Interval range(const Interval& t) override { return Interval(range_on(Range(t))); }

    Interval preimage(const Interval& w, const Interval& t) override {
        return Interval(analysis_->preimage(Range(w), Range(t), range_on(Range(t))));
    }

    double value(double t) override { return analysis_->value(t); }

    std::optional<SupportLine> support(const Interval& interval, double at, double sign,
                                       double tolerance) override {
        const Range t(interval);
        if (t.is_empty()) return std::nullopt;
        at = point_in(t, at);
        if (!(tolerance >= 0)) tolerance = endless;
        if (const auto line = analysis_->plain_line(t, at, sign, tolerance)) return line;
        return analysis_->line(t, at, sign, tolerance, range_on(t));
    }

    [[nodiscard]] std::unique_ptr<ScalarFunction> clone() const override {
        return std::make_unique<ProgramFunction>(
            std::make_shared<Analysis<>>(analysis_->program(), analysis_->accuracy()));
    }

private:
    Range range_on(Range t) {
        work_done += 3;
        if (t != known_.t) known_ = {t, analysis_->range(t)};
        return known_.range;
    }

    std::shared_ptr<Analysis<>> analysis_;
    KnownRange known_;
};

}  // namespace curves

struct ScalarFunctionCache::Contents {
    /// Only so many are compared, the latest first, so that set-up takes linear time.
    static constexpr std::size_t most_compared = 64;

    Constants<Interval> constants;
    LeanVector<std::shared_ptr<curves::Analysis<>>> analyses;
};

template <OnDemand>
std::unique_ptr<ScalarFunction> make_power_function(const Interval& exponent) {
    using namespace curves;
    const double n = exponent.lo();
    const bool is_integer = n == exponent.hi() && n == std::floor(n) && std::abs(n) <= 0x7FFFFFFF;
    if (is_integer && n == 2) return std::make_unique<Square<>>();
    curves::Program program;
    program.steps.resize(2);
    program.steps[1] = is_integer ? step_of(Action::power, 0, static_cast<int>(n))
                                  : step_of(Action::real_power, 0, 0, Range(exponent));
    return std::make_unique<ProgramFunction<>>(std::make_shared<Analysis<>>(std::move(program), 0));
}

template <OnDemand>
std::unique_ptr<ScalarFunction> make_scalar_function(const Expr& g, const Expr& argument,
                                                     double accuracy, ScalarFunctionCache* cache) {
    using namespace curves;
    using Contents = ScalarFunctionCache::Contents;
    const RoundingGuard guard;
    ScalarFunctionCache own;
    std::shared_ptr<Contents>& contents = (cache != nullptr ? *cache : own).contents;
    if (contents == nullptr) contents = std::make_shared<Contents>();
    curves::Program program =
        ProgramWriter<>(contents->constants).write(*g.node(), *argument.node());
    if (exponent_of(program) == 2) return std::make_unique<Square<>>();
    auto& known = contents->analyses;
    for (std::size_t k = 0; k < std::min(known.size(), Contents::most_compared); ++k) {
        const std::shared_ptr<Analysis<>>& other = known[known.size() - 1 - k];
        if (other->accuracy() == accuracy && other->program() == program)
            return std::make_unique<ProgramFunction<>>(other);
    }
    known.push_back(std::make_shared<Analysis<>>(std::move(program), accuracy));
    return std::make_unique<ProgramFunction<>>(known.back());
}

}  // namespace enclos::detail
