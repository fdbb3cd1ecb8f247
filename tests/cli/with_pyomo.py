"""Pyomo writes the model, calls the solver and reads its answer. This needs a Python with Pyomo."""

import logging
import math
import os
import unittest
from pathlib import Path

import pyomo.environ as pyo
from harness import ENCLOS
from pyomo.common.errors import ApplicationError
from pyomo.common.log import LoggingIntercept
from pyomo.mpec import Complementarity, complements
from pyomo.opt import TerminationCondition

os.environ["PATH"] = str(Path(ENCLOS).parent) + os.pathsep + os.environ["PATH"]


def new_model():
    model = pyo.ConcreteModel()
    model.enclosure_lo = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.enclosure_hi = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def solve(model, **arguments):
    return pyo.SolverFactory("asl:enclos").solve(model, **arguments)


def circle():
    """The least x + y on the unit circle is -sqrt(2)."""
    model = new_model()
    model.x = pyo.Var(bounds=(-2, 2), initialize=1)
    model.y = pyo.Var(bounds=(-2, 2), initialize=1)
    model.circle = pyo.Constraint(expr=model.x**2 + model.y**2 == 1)
    model.cost = pyo.Objective(expr=model.x + model.y)
    return model


class PyomoTest(unittest.TestCase):
    def assert_optimum(self, model, value, **arguments):
        results = solve(model, **arguments)
        self.assertTrue(pyo.check_optimal_termination(results), results.solver.message)
        lo, hi = model.enclosure_lo[model.cost], model.enclosure_hi[model.cost]
        # The expected value is itself rounded.
        self.assertTrue(lo - 1e-12 <= value <= hi + 1e-12, (lo, value, hi))
        self.assertLessEqual(hi - lo, 1.01e-6 * max(1, abs(value)))
        self.assertAlmostEqual(pyo.value(model.cost), value, delta=2e-6 * max(1, abs(value)))

    def assert_refused(self, model, message, **arguments):
        with LoggingIntercept(level=logging.ERROR) as log, self.assertRaises(ApplicationError):
            solve(model, **arguments)
        self.assertIn(message, log.getvalue())

    def test_it_is_found_by_name_or_by_path(self):
        for solver in (pyo.SolverFactory("enclos"), pyo.SolverFactory("enclos", executable=ENCLOS)):
            self.assertTrue(solver.available())
            self.assertEqual(len(solver.version()), 4)
            self.assertTrue(pyo.check_optimal_termination(solver.solve(circle())))

    def test_an_equation(self):
        model = circle()
        self.assert_optimum(model, -math.sqrt(2))
        self.assertAlmostEqual(model.x.value**2 + model.y.value**2, 1, delta=1e-9)
        self.assertLessEqual(model.enclosure_lo[model.x], model.x.value)
        self.assertLessEqual(model.x.value, model.enclosure_hi[model.x])

    def test_the_highest_of_many_peaks(self):
        model = new_model()
        model.x = pyo.Var(bounds=(-20, 20), initialize=-15)
        peaks = pyo.cos(3 * (model.x - 7)) - (model.x - 7) ** 2 / 100
        model.cost = pyo.Objective(expr=peaks + 4, sense=pyo.maximize)
        self.assert_optimum(model, 5)

    def test_integers_in_every_block(self):
        model = new_model()
        # Nonlinear in both, in the constraint alone, in the objective alone, and nowhere.
        n = model.n = pyo.Var(range(4), domain=pyo.Integers, bounds=(0, 5))
        x = model.x = pyo.Var(range(4), bounds=(0, 5))
        model.b = pyo.Var(domain=pyo.Binary)
        model.limits = pyo.ConstraintList()
        for v in (n, x):
            model.limits.add(v[0] ** 2 <= 20.25)
            model.limits.add(v[1] ** 2 <= 6.25)
            model.limits.add(v[3] + model.b <= 1.5)
        terms = ((v[0] - 1.25) ** 2 - v[1] + (v[2] - 2.75) ** 2 - v[3] for v in (n, x))
        model.cost = pyo.Objective(expr=sum(terms) - 3 * model.b)
        self.assert_optimum(model, 0.125 - 2 - 2.5 - 0.5 - 3)
        self.assertEqual([v.value for v in (*n.values(), model.b)], [1, 2, 3, 0, 1])

    def test_named_expressions_ranges_and_choices(self):
        model = new_model()
        x = model.x = pyo.Var(bounds=(-10, 200))
        model.digits = pyo.Expression(expr=pyo.log10(x + 11) + 0.5 * x)
        model.price = pyo.Expression(expr=pyo.Expr_if(x <= 89, model.digits, 1000 - x))
        model.range = pyo.Constraint(expr=(1, model.digits, 60))
        model.cost = pyo.Objective(expr=abs(model.price - 46.5) + 1)
        self.assert_optimum(model, 1, symbolic_solver_labels=True)

    def test_complementarity(self):
        model = new_model()
        x, y = model.x, model.y = pyo.Var(bounds=(-5, 5)), pyo.Var(bounds=(-5, 5))
        model.either = Complementarity(expr=complements(x >= 1, y >= 2))
        model.cost = pyo.Objective(expr=(x - 3) ** 2 + (y - 3) ** 2)
        self.assert_optimum(model, 1)

    def test_no_objective(self):
        model = circle()
        model.cost.deactivate()
        model.line = pyo.Constraint(expr=model.y == 2 * model.x)
        self.assertTrue(pyo.check_optimal_termination(solve(model)))
        self.assertAlmostEqual(abs(model.x.value), math.sqrt(0.2), delta=1e-9)

    def test_infeasible(self):
        model = circle()
        model.apart = pyo.Constraint(expr=model.x * model.y >= 0.6)
        results = solve(model, load_solutions=False)
        self.assertEqual(results.solver.termination_condition, TerminationCondition.infeasible)

    def test_unbounded(self):
        model = new_model()
        model.x = pyo.Var(bounds=(None, 3))
        model.cost = pyo.Objective(expr=model.x**3)
        results = solve(model, load_solutions=False)
        self.assertEqual(results.solver.termination_condition, TerminationCondition.unbounded)

    def test_a_time_limit(self):
        model = new_model()
        x = model.x = pyo.Var(range(40), bounds=(-9, 9))
        waves = (pyo.sin(x[i] * x[j] + i) for i in x for j in range(i))
        model.cost = pyo.Objective(expr=sum(waves))
        with LoggingIntercept():
            results = solve(model, options={"timeout": 0.3, "threads": 1})
        self.assertEqual(results.solver.termination_condition, TerminationCondition.maxIterations)
        self.assertLess(model.enclosure_lo[model.cost], model.enclosure_hi[model.cost])

    def test_options(self):
        # The least x + y where x^2 + y^2 is up to 2.
        self.assert_optimum(circle(), -2, options={"relax": 1, "rel_gap": 1e-7, "abs_gap": 1e-7})
        self.assert_refused(circle(), "did you mean 'timeout'?", options={"timeuot": 1})

    def test_what_is_not_supported(self):
        model = circle()
        with LoggingIntercept():
            model.erf = pyo.ExternalFunction(library="functions.so", function="gsl_sf_erf")
        model.other = pyo.Constraint(expr=model.erf(model.x) <= 0)
        self.assert_refused(model, "the imported function 'gsl_sf_erf' is not supported")
        model = circle()
        model.z = pyo.Var(range(2), bounds=(0, 1))
        model.total = pyo.Constraint(expr=model.z[0] + model.z[1] >= model.x)
        model.one = pyo.SOSConstraint(var=model.z, sos=1)
        self.assert_refused(model, "special ordered sets")


if __name__ == "__main__":
    unittest.main()
