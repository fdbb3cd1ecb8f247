// The variable whose width costs a Lagrangian's model most. Each loss is traced back through the
// graph, to the width of an operation or to the error of its affine form. Only a heuristic.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include <enclos/optimize/conditions/lagrangian_model.hpp>

namespace enclos::detail {

template <OnDemand = void>
class SplitChoice {
public:
    using Index = OperationGraph::Index;

    void reset(const GraphExpansion<>& expansion) {
        losses_.assign(expansion.graph().operations.size(), Loss());
    }
    void blame_width(Index k, double loss) { losses_[k].by_width += loss; }
    void blame_error(Index k, double loss_per_error) { losses_[k].per_error += loss_per_error; }

    /// `OperationGraph::none` if no variable is to blame. The box may have shrunk since the
    /// expansion.
    Index choose(const GraphExpansion<>& expansion, const LagrangianModel<>& model,
                 const Box& box) {
        Index best = OperationGraph::none;
        double most = 0;
        total_ = 0;
        for (auto k = static_cast<Index>(losses_.size()); k-- > 0;) {
            if (!expansion[k].is_valid) continue;
            if (expansion.graph().operations[k].code != Code::variable) {
                trace(expansion, k, mag(model.weight(k)));
            } else if (expansion[k].spread > 0) {
                total_ += losses_[k].by_width;
                const double loss = losses_[k].by_width * (width(box[k]) / expansion[k].spread);
                if (!(loss > most)) continue;
                most = loss;
                best = k;
            }
        }
        return best;
    }

    /// Roughly how far the model may lie below the objective, as `choose` found it.
    [[nodiscard]] double total() const { return total_; }

private:
    using Code = OperationGraph::Code;

    struct Loss {
        double by_width = 0;
        double per_error = 0;
    };

    void trace(const GraphExpansion<>& expansion, Index k, double weight) {
        const OperationGraph::Operation& operation = expansion.graph().operations[k];
        const auto& x = expansion[k];
        const auto operand = [&](Index i) { return expansion.graph().operands[i].index; };
        const auto radius = [&](Index i) { return width(expansion[operand(i)].range) / 2; };
        // A level operation has no slopes, and a product may have none at its centre.
        const auto slope = [&](Index i) {
            if (operation.code == Code::product)
                return mag(expansion[operand(operation.first + operation.last - 1 - i)].range);
            return mag(expansion.slope(i)) + 1e-100;
        };
        double own_error = x.error;
        double total = 1e-200;
        for (Index i = operation.first; i < operation.last; ++i) {
            own_error -= slope(i) * expansion[operand(i)].error;
            total += slope(i) * radius(i);
        }
        work_done += 15 + 10 * (operation.last - operation.first);
        double own = 0;
        if (operation.code != Code::sum)
            own = 2 * losses_[k].per_error * std::max(own_error, 0.0) + weight * width(x.offset);
        if (operation.code == Code::smooth)
            own += 2 * weight * width(x.bend) * radius(operation.first) * radius(operation.first);
        for (Index i = operation.first; i < operation.last; ++i) {
            Loss& loss = losses_[operand(i)];
            loss.by_width += losses_[k].by_width * slope(i) * radius(i) / total +
                             own / (operation.last - operation.first);
            loss.per_error += losses_[k].per_error * slope(i);
            if (operation.code != Code::product && operation.code != Code::smooth) continue;
            // The part of second order multiplies the error of one factor by the other.
            const Index other = operation.first + operation.last - 1 - i;
            const double factor = weight * mag(x.bend) * (operation.code == Code::smooth ? 2 : 1);
            loss.per_error += factor * radius(other);
            loss.by_width += factor * radius(i) * expansion[operand(other)].error;
        }
    }

    LeanVector<Loss> losses_;
    double total_ = 0;
};

}  // namespace enclos::detail
