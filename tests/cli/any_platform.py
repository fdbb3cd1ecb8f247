"""What the solver must do on every platform. scripts/test-platform runs this."""

import re
import subprocess
import unittest
from fractions import Fraction
from pathlib import Path

from harness import ENCLOS, run
from long_runs import SLOWLY, LongRunTest, waves

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
FIXTURES = Path(__file__).resolve().with_name("fixtures")


class AnyPlatform(LongRunTest):
    def test_examples(self):
        # The two large pavings are left out: unoptimised or emulated, they take too long.
        for name in ("ladders", "reactor", "region", "robot", "rpr_robot", "silo"):
            model = EXAMPLES / "models" / f"{name}.bch"
            eps = re.search(r"--eps [0-9.]*[0-9]", model.read_text())
            result = run("optimize" if name == "silo" else "solve", str(model), *(eps[0].split() if eps else []))
            self.assertEqual(result.returncode, 0, result.stderr)
            expected = (EXAMPLES / "expected" / f"{name}.txt").read_text().strip()
            self.assertRegex(result.stdout, re.compile(expected, re.DOTALL))

    def test_a_huge_argument_is_reduced_exactly(self):
        model = self.model("Variables x in [-2, 2]; Constraints x = sin(1e18); end")
        [box] = self.answer(0, "solve", model)["boxes"]
        [[lo, hi]] = box["bounds"]
        self.assertEqual(box["kind"], "unique")
        self.assertTrue(lo < Fraction("-0.9929693207404050762095530") < hi < lo + 1e-14, box)

    def test_a_checkpoint_is_saved_replaced_and_resumed(self):
        model = self.model(waves(4))
        state = self.beside(model)
        command = ["solve", model, *SLOWLY, "--threads", "2"]
        whole = self.answer(0, *command)
        self.assertEqual([box["kind"] for box in whole["boxes"]], ["unique"] * 27)
        self.answer(1, *command, "--max-solutions", "3", "--checkpoint", state)
        saved = self.answer(1, *command, "--resume", state, "--timeout", "0")
        self.assertEqual({box["kind"] for box in saved["boxes"]}, {"unique", "pending"})
        rest = self.answer(0, *command, "--resume", state, "--checkpoint", state)
        self.assert_same_solutions(rest, whole)
        finished = self.answer(0, *command, "--resume", state)
        self.assertEqual(finished["stats"]["nodes"], rest["stats"]["nodes"])
        self.assertEqual(len(list(Path(model).parent.iterdir())), 2, "a file is left behind")

    def test_a_checkpoint_from_another_platform_is_read(self):
        state = FIXTURES / "waves-version-1.checkpoint"
        command = ["solve", str(FIXTURES / "waves.bch"), "--resume", str(state), "--timeout", "0"]
        kinds = [box["kind"] for box in self.answer(1, *command)["boxes"]]
        self.assertEqual(kinds.count("unique"), 5)

    def test_many_bits(self):
        model = self.model("Variables x in [0, 2]; Constraints x^2 = 2; end")
        result = run("solve", model, "--bits", "200")
        self.assertIn("1.41421356237309504880168872420969807856967187537694", result.stdout)

    def test_a_mistake_on_standard_input_is_reported(self):
        text = "Variables x in [0, 1];\r\nConstraints y + x = 0; end"
        result = subprocess.run([ENCLOS, "solve", "-"], input=text, capture_output=True, text=True)
        self.assertEqual(result.returncode, 2)
        self.assertIn(":2:13:", result.stderr)


if __name__ == "__main__":
    unittest.main()
