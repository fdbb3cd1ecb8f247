"""Advice is given only where it helps, so these tests follow it."""

import re
import unittest

from harness import CliTest, run


def undecided(answer):
    return sum(box["kind"] in ("unknown", "boundary", "pending") for box in answer["boxes"])


class AdviceTest(CliTest):
    def system(self, variables, constraints):
        return self.model(f"Variables {variables} Constraints {constraints} end")

    def advice(self, model, *arguments):
        """The last paragraph of the report."""
        return run("solve", model, *arguments).stdout.split("\n\n")[-1]

    def test_a_settled_search_has_none(self):
        self.assertEqual(run("solve", self.system("x;", "x^2 = 2;"), "--csv").stderr, "")

    def test_it_ends_a_report_and_stays_out_of_csv(self):
        arguments = ("solve", self.system("x in [0, 99];", "sin(x) = 0.5;"), "--max-solutions", "1")
        self.assertTrue(run(*arguments).stdout.endswith("Raise --max-solutions to find the rest.\n"))
        self.assertNotIn("Raise", run(*arguments, "--csv").stdout)
        self.assertIn("Raise", run(*arguments, "--csv").stderr)

    def test_bounds_are_asked_of_the_variable_that_needs_them(self):
        constraints = "y = 1/(1 + x^2); z = 2*x + y; sin(x) = 0.5;"
        text = self.advice(self.system("y; x; z;", constraints), "--timeout", "0.05")
        self.assertIn("give x finite bounds", text)
        self.assertEqual(undecided(self.answer(0, "solve", self.system("y; x in [-9, 9]; z;", constraints))), 0)
        both = self.system("x; y;", "sin(x) = 0.5; cos(y) = 0.5;")
        self.assertIn("give x and y finite bounds", self.advice(both, "--timeout", "0.05"))

    def test_no_bits_are_tried_on_a_quantifier(self):
        model = self.system("x in [0, 3];", "(x - 1)^2 = 0; forall t in [0, 1]: x + t >= 0.5;")
        done = run("solve", model)
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_more_bits_are_advised_where_they_help(self):
        model = self.system("x in [0, 3];", "sin(x) = 1 - 1e-20;")
        bits = re.search(r"--bits (\d+)", self.advice(model)).group(1)
        self.assertEqual(undecided(self.answer(0, "solve", model, "--bits", bits)), 0)
        self.assertNotIn("--bits 256", self.advice(model, "--bits", bits))

    def test_no_flag_is_advised_for_what_none_decides(self):
        for constraints in ("exp((cos(x) - x)^2) = 1;", "cos(x) = x; cos(cos(x)) = x;"):
            for flags in ([], ["--bits", "256"], ["--eps", "1e-6"]):
                model = self.system("x in [0, 3];", constraints)
                self.assertGreater(undecided(self.answer(0, "solve", model, *flags)), 0)
                self.assertNotRegex(self.advice(model, *flags), r"--eps|--bits \d")

    def test_an_eps_that_hides_roots_is_named(self):
        model = self.system("x in [0, 3];", "sin(x) = 0.9999;")
        self.assertIn("without --eps", self.advice(model, "--eps", "0.5"))
        self.assertEqual(undecided(self.answer(0, "solve", model)), 0)

    def test_a_paving_is_told_an_eps_that_halves_its_rim(self):
        model = self.system("x in [-2, 2]; y in [-2, 2];", "x^2 + y^2 <= 1;")
        eps = re.search(r"--eps (\S+)", self.advice(model, "--eps", "0.1")).group(1)
        coarse, fine = (self.answer(0, "solve", model, "--eps", e)["volume"]["undecided"] for e in ("0.1", eps))
        self.assertLess(fine, 0.75 * coarse)
        self.assertIn("coarser --eps, or none", self.advice(model, "--eps", "1e-9", "--timeout", "0.1"))
        self.answer(0, "solve", model)

    def test_an_equation_with_an_interval_is_told_of_in(self):
        variables = "u in [-2, 2]; v in [-2, 2];"
        for constraints in ("u^2 + v^2 = [0, 1];", "c = [0, 1]; u^2 + v^2 = c;"):
            self.assertIn("write 'in'", self.advice(self.system(variables, constraints), "--eps", "0.01"))
        answer = self.answer(0, "solve", self.system(variables, "u^2 + v^2 in [0, 1];"), "--eps", "0.01")
        self.assertGreater(answer["volume"]["inner"], 3)

    def test_a_boundary_zero_names_its_domain(self):
        constraints = "y = 1; sinh(x) = (exp(0.3) - exp(-0.3))/2*y + atan(0.5) + atan(2) - pi/2;"
        self.assertIn("widen the domain of x", self.advice(self.system("y; x in [0.3, 1];", constraints)))
        self.assertEqual(undecided(self.answer(0, "solve", self.system("y; x in [0, 1];", constraints))), 0)

    def test_a_checkpoint_is_named(self):
        model = self.system("x in [0, 9];", "sin(x) = 0.5;")
        text = self.advice(model, "--timeout", "0", "--checkpoint", model + ".state")
        saved = re.search(r"--resume (\S+)[.]\n", text).group(1)
        self.assertEqual(undecided(self.answer(0, "solve", model, "--resume", saved)), 0)


if __name__ == "__main__":
    unittest.main()
