// Interval Newton in the Hansen-Sengupta form: Hansen's matrix, preconditioned, then Gauss-Seidel.
// A sparse system first gets interval elimination, and a large one nothing else.
// It does nothing unless there are as many equations as variables, all continuous on the box.
#pragma once

#include <enclos/contract/handle/out_of_line.hpp>
#include <enclos/contract/narrowing/hansen_sengupta.hpp>

namespace enclos {

struct NewtonOptions {
    /// Another step follows if some domain lost more than this share.
    double ratio = 0.2;
};

template <IntervalType I>
class BasicNewton {
public:
    using interval_type = I;

    explicit BasicNewton(const Problem& problem, NewtonOptions options = {})
        : steps_(problem, options.ratio) {}

    bool contract(BasicBox<I>& box) { return steps_.contract(box); }
    bool contract(BasicBox<I>& box, Gaps& gaps) { return steps_.contract(box, gaps); }

private:
    detail::OutOfLine<detail::HansenSengupta<I>, double, I> steps_;
};

using Newton = BasicNewton<Interval>;

#ifdef ENCLOS_COMPILED
extern template class detail::OutOfLine<detail::HansenSengupta<Interval>, double>;
#endif

}  // namespace enclos
