"""The solver as AMPL calls it, and .nl files in the other commands."""

import json
import math
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

from harness import ENCLOS, CliTest, run


def nl(sizes, body, first="g3 1 1 0", integers=0):
    """Semicolons end the lines of the body."""
    header = [first, sizes, "0 0", "0 0", "0 0 0", "0 0 0 1", f"0 {integers} 0 0 0", "0 0", "0 0"]
    return "\n".join([*header, "0 0 0 0 0", *body.split(";"), ""])


CIRCLE = "C0;o0;o77;v0;o77;v1;r;4 1;b;0 -2 2;0 -2 2"
LEAST_ON_CIRCLE = nl("2 1 1", "O0 0;o0;v0;v1;" + CIRCLE)


def waves():
    """Feasible points are easy to find, and the minimum is out of reach."""
    terms = [f"o41;o0;n{i};o2;v{i};v{j}" for i in range(40) for j in range(i)]
    return nl("40 0 1", f"O0 0;o54;{len(terms)};" + ";".join(terms) + ";b" + ";0 -9 9" * 40)


def catches(pid, number):
    mask = Path(f"/proc/{pid}/status").read_text().split("SigCgt:")[1].split()[0]
    return int(mask, 16) >> (number - 1) & 1


class Solution:
    def __init__(self, path):
        self.message, rest = path.read_text().split("\n\nOptions\n")
        lines = iter(rest.splitlines())
        self.options = [int(next(lines)) for _ in range(int(next(lines)))]
        self.counts = [int(next(lines)) for _ in range(4)]
        self.values = [float(next(lines)) for _ in range(self.counts[3])]
        _, self.objective, self.code = (int(w) if w.isdigit() else w for w in next(lines).split())
        self.suffixes = {}
        for line in lines:
            kind, count, length = map(int, line.split()[1:4])
            name = next(lines)
            assert length == len(name) + 1
            self.suffixes[name, kind] = [float(next(lines).split()[1]) for _ in range(count)]

    def optimum(self):
        return self.suffixes["enclosure_lo", 6][0], self.suffixes["enclosure_hi", 6][0]


class AmplTest(CliTest):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.stub = str(Path(folder.name, "my model"))
        self.nl, self.sol = Path(self.stub + ".nl"), Path(self.stub + ".sol")

    def call(self, text, *arguments, options=""):
        self.nl.write_text(text)
        self.sol.unlink(missing_ok=True)
        environment = {**os.environ, "enclos_options": options}
        return subprocess.run(
            [ENCLOS, *arguments], capture_output=True, text=True, timeout=60, env=environment
        )

    def solve(self, text, *arguments, options=""):
        result = self.call(text, self.stub, "-AMPL", *arguments, options=options)
        self.assertEqual(result.returncode, 0, result.stderr)
        solution = Solution(self.sol)
        self.assertEqual(result.stdout, solution.message + "\n")
        return solution

    def refused(self, text, message, *arguments, options=""):
        result = self.call(text, self.stub, "-AMPL", *arguments, options=options)
        self.assertEqual(result.returncode, 2)
        self.assertIn(message, result.stderr)
        self.assertFalse(self.sol.exists())

    def test_a_solution(self):
        solution = self.solve(LEAST_ON_CIRCLE)
        self.assertIn("Proved: the global minimum lies in [-1.41", solution.message)
        self.assertEqual((solution.options, solution.counts), ([1, 1, 0], [1, 0, 2, 2]))
        self.assertEqual((solution.objective, solution.code), (0, 0))
        lo, hi = solution.optimum()
        self.assertTrue(lo <= -math.sqrt(2) <= hi + 1e-15 <= lo + 2e-6)
        self.assertAlmostEqual(math.hypot(*solution.values), 1, delta=1e-12)

    def test_integers_are_exact(self):
        solution = self.solve(nl("1 0 1", "O0 1;o41;v0;b;0 0 20", integers=1))
        self.assertEqual(solution.values, [14])
        self.assertIn("global maximum", solution.message)

    def test_a_logical_constraint(self):
        body = "L0;o74;3;v0;v1;v2;O0 0;o54;3;v0;v1;v2;b" + ";0 0 5" * 3
        solution = self.solve(nl("3 0 1 0 0 1", body, integers=3))
        self.assertEqual((solution.code, sorted(solution.values)), (0, [0, 1, 2]))

    def test_complementarity(self):
        # x is at 1 with y >= 0, at 4 with y <= 0, or between them with y = 0.
        for x, y, least in ((0, 3, 1), (5, -3, 1), (2.5, 1, 1), (0, -3, 10)):
            distance = f"o0;o77;o1;v0;n{x};o77;o1;v1;n{y}"
            solution = self.solve(nl("2 1 1", f"C0;v1;O0 0;{distance};r;5 3 1;b;0 1 4;0 -9 9"))
            self.assertEqual(solution.code, 0)
            self.assertAlmostEqual(solution.optimum()[1], least, delta=1e-4)

    def test_ways_to_call(self):
        for arguments in (
            [self.nl, "-AMPL"],
            ["-s", self.stub],
            [self.stub, "-s"],
            [self.nl, "wantsol=1"],
        ):
            self.assertEqual(self.call(LEAST_ON_CIRCLE, *arguments).returncode, 0)
            self.assertEqual(Solution(self.sol).code, 0)
        self.assertIn("v1", self.call(LEAST_ON_CIRCLE, self.nl).stdout)
        self.assertFalse(self.sol.exists())
        self.assertEqual(run("-v").stdout, run("--version").stdout)
        self.assertIn("rel_gap", run("-=").stdout)

    def test_options(self):
        for arguments, options in (
            (["relax=1"], ""),
            ([], "threads 1  RELAX = 1 rel-gap='1e-6'"),
            (["relax=1.0"], "relax=0.5"),
        ):
            solution = self.solve(LEAST_ON_CIRCLE, *arguments, options=options)
            self.assertAlmostEqual(solution.optimum()[1], -2, delta=1e-5)
        self.refused(LEAST_ON_CIRCLE, "'timeuot'; did you mean 'timeout'?", "timeuot=1")
        self.refused(LEAST_ON_CIRCLE, "in enclos_options: unknown option 'tol'", options="tol=1")
        self.refused(LEAST_ON_CIRCLE, "takes a number that is 0 or more, not '0,5'", "timeout=0,5")
        self.refused(LEAST_ON_CIRCLE, "takes a whole number", "threads=1.5")
        self.refused(LEAST_ON_CIRCLE, "there is no objective 2", "objno=2")

    def test_several_objectives_or_none(self):
        two = nl("2 1 2", "O0 0;v0;O1 1;o0;v0;v1;" + CIRCLE)
        self.assertAlmostEqual(self.solve(two).optimum()[0], -1, delta=1e-5)
        second = self.solve(two, "objno=2")
        self.assertEqual(second.objective, 1)
        self.assertAlmostEqual(second.optimum()[0], math.sqrt(2), delta=1e-5)
        constant = nl("2 1 1", "O0 1;n7;" + CIRCLE)
        for text, *arguments in ([two, "objno=0"], [nl("2 1 0", CIRCLE)], [constant]):
            solution = self.solve(text, *arguments)
            self.assertEqual(solution.code, 0)
            self.assertAlmostEqual(math.hypot(*solution.values), 1, delta=1e-12)
        self.assertAlmostEqual(solution.optimum()[1], 7, delta=1e-5)

    def test_each_outcome_has_its_code(self):
        for code, has_point, text, *arguments in (
            # The objective is lower only on a stretch that holds no double.
            (100, True, nl("1 0 1", "O0 0;o35;o22;o77;o1;o41;v0;n0.5;n1e-40;n0;n1;b;0 0 1")),
            # Bounded, but both terms overflow.
            (110, True, nl("1 0 1", "O0 0;o1;o44;o2;n2;v0;o2;o44;v0;o41;v0;b;3"), "timeout=20"),
            # Bounded, and best beside a point where it is 0/0; then the same, less 1e16.
            (110, True, nl("1 0 1", "O0 0;o16;o3;o43;v0;o1;v0;n1;b;0 1 2")),
            (110, True, nl("1 0 1", "O0 0;o1;n-1e16;o3;o43;v0;o1;v0;n1;b;0 1 2")),
            (300, True, nl("1 0 1", "O0 0;o3;n-1;v0;b;0 0 1")),
            (200, False, nl("1 1 1", "C0;o77;v0;O0 0;v0;r;1 -1;b;3")),
            (200, False, nl("1 0 0", "b;0 2 1")),
            (300, True, nl("1 0 1", "O0 0;v0;b;3")),
            (402, True, waves(), "timeout=0.5"),
            (472, False, waves(), "timeout=0"),
            # The equation touches zero without crossing it.
            (500, False, nl("1 1 1", "C0;o41;v0;O0 0;v0;r;4 1;b;0 1 2")),
        ):
            with self.subTest(code):
                solution = self.solve(text, *arguments)
                self.assertEqual((solution.code, bool(solution.values)), (code, has_point))

    @unittest.skipUnless(os.path.exists("/proc/self/status"), "needs /proc")
    def test_an_interrupt(self):
        self.nl.write_text(waves())
        with subprocess.Popen([ENCLOS, self.stub, "-AMPL"], stdout=subprocess.DEVNULL) as solver:
            while not catches(solver.pid, signal.SIGTERM):
                self.assertIsNone(solver.poll())
                time.sleep(0.01)
            solver.terminate()
            self.assertEqual(solver.wait(60), 0)
        solution = Solution(self.sol)
        self.assertEqual(solution.code, 401 if solution.values else 471)

    def test_bad_files(self):
        self.refused(LEAST_ON_CIRCLE[:-9], "cut short")
        self.refused(nl("1 0 1", "O0 0;o57;v0;n0;b;3"), "my model.nl:12:2: error: in objective O0")
        self.assertIn("cannot read", run(self.stub + "2", "-AMPL").stderr)
        self.nl.write_text(LEAST_ON_CIRCLE)
        self.sol.mkdir()
        result = run(self.stub, "-AMPL")
        self.assertEqual(result.returncode, 2)
        self.assertIn("cannot write", result.stderr)

    def test_the_other_commands(self):
        self.nl.write_text(LEAST_ON_CIRCLE)
        Path(self.stub + ".col").write_text("x[1]\ny\n")
        answer = self.answer(0, "optimize", self.nl)
        self.assertEqual(answer["variables"], ["x_1", "y"])
        self.assertAlmostEqual(answer["optimum"][0], -math.sqrt(2), delta=1e-5)
        self.assertIn("enclos optimize", run("solve", self.nl, "--eps", "0.1").stderr)
        self.assertIn("x_1^2 + y^2 = 1;", run("rewrite", self.nl, "--rewrite", "none").stdout)
        roots = nl("1 1 1", "C0;o77;v0;O0 0;n0;r;4 2;b;3")
        command = [ENCLOS, "solve", "-", "--json"]
        piped = subprocess.run(command, input=roots, capture_output=True, text=True)
        self.assertEqual([box["kind"] for box in json.loads(piped.stdout)["boxes"]], ["unique"] * 2)
        self.assertEqual(piped.stderr, "")


if __name__ == "__main__":
    unittest.main()
