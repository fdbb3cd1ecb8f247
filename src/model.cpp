// Expressions, problems and their tapes.
#include <enclos/eval/definitions/symbolic_gradient.hpp>
#include <enclos/eval/tape/tape.hpp>
#include <enclos/interval/definitions/decimal.hpp>
#include <enclos/interval/definitions/text.hpp>
#include <enclos/model/dag/differentiation.hpp>
#include <enclos/model/definitions/constants.hpp>
#include <enclos/model/definitions/expr.hpp>
#include <enclos/model/definitions/integers.hpp>
#include <enclos/model/definitions/integrality.hpp>
#include <enclos/model/definitions/node.hpp>
#include <enclos/model/definitions/problem.hpp>
#include <enclos/model/transform.hpp>

namespace enclos {
namespace detail {

template struct OperatorTable<Sqrt>;
template struct OperatorTable<Exp>;
template struct OperatorTable<Log>;
template struct OperatorTable<Sin>;
template struct OperatorTable<Cos>;
template struct OperatorTable<Tan>;
template struct OperatorTable<Asin>;
template struct OperatorTable<Acos>;
template struct OperatorTable<Atan>;
template struct OperatorTable<Sinh>;
template struct OperatorTable<Cosh>;
template struct OperatorTable<Tanh>;
template struct OperatorTable<Asinh>;
template struct OperatorTable<Acosh>;
template struct OperatorTable<Atanh>;
template struct OperatorTable<Abs>;
template struct OperatorTable<Sign>;
template struct OperatorTable<Floor>;
template struct OperatorTable<Ceil>;
template struct OperatorTable<Min>;
template struct OperatorTable<Max>;
template struct OperatorTable<Atan2>;
template struct OperatorTable<Pow>;
template struct OperatorTable<SincDerivative>;
template struct OperatorTable<Sinc>;
template struct OperatorTable<Chi>;

template std::map<std::size_t, Expr> symbolic_gradient(const Expr&);
template std::shared_ptr<const Tape<Interval>> Tape<Interval>::of(const Problem&);

}  // namespace detail

template Box Problem::box() const;

Expr derivative(const Expr& f, const Variable& x) {
    return detail::restricted_derivative(f, *x.node());
}

}  // namespace enclos
