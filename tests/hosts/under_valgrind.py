"""Valgrind ignores the rounding mode, so the solver must prove nothing under it."""

import os
import subprocess
import unittest

from harness import ENCLOS, CliTest

CAUSE = "the processor does not round upward"
SWITCH = "ENCLOS_UNCHECKED_ARITHMETIC"


def under_valgrind(*arguments, **variables):
    command = [os.environ["VALGRIND"], "--quiet", "--tool=none", ENCLOS, *arguments]
    environment = {name: value for name, value in os.environ.items() if name != SWITCH} | variables
    return subprocess.run(command, capture_output=True, text=True, timeout=60, env=environment)


class UnderValgrind(CliTest):
    def setUp(self):
        self.root = self.model("Variables x in [0, 2]; Constraints x^2 = 2; end")

    def assert_refused(self, result):
        self.assertEqual(result.returncode, 2, result.stderr)
        self.assertRegex(result.stderr, f"^enclos: {CAUSE}.*Valgrind.*{SWITCH}=1\n$")
        self.assertEqual(result.stdout, "")

    def test_every_command_is_refused_with_the_cause(self):
        for command in (
            ["solve", self.root],
            ["solve", self.root, "--threads", "2", "--json"],
            ["solve", self.root, "--bits", "200"],
            ["contract", self.root],
            ["rewrite", self.root],
            ["eval", "sqrt(2)"],
        ):
            with self.subTest(command):
                self.assert_refused(under_valgrind(*command))

    def test_the_variable_lets_it_run_on_with_one_warning(self):
        result = under_valgrind("solve", self.root, "--threads", "2", **{SWITCH: "1"})
        self.assertEqual(result.returncode, 0, result.stderr)
        warning = f"^enclos: warning: {CAUSE}.*Nothing in this run is proved.\n$"
        self.assertRegex(result.stderr, warning)
        self.assertRegex(result.stdout, r"\d nodes?")  # The answer itself may be wrong.

    def test_no_other_value_of_the_variable_does(self):
        self.assert_refused(under_valgrind("solve", self.root, **{SWITCH: "0"}))

    def test_no_guard_is_taken_before_main(self):
        # One in a static initialiser would throw where nothing catches, and abort.
        result = under_valgrind("--version")
        self.assertEqual((result.returncode, result.stderr), (0, ""))


if __name__ == "__main__":
    unittest.main()
