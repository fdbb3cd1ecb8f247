"""What the tests of threads, checkpoints and MPI share."""

import time
from pathlib import Path

from harness import CliTest

# Plain bisection keeps these runs equally long, however good the default becomes.
SLOWLY = ["--contractor", "hc4", "--split", "rr", "--rewrite", "none"]
RING = "Variables x in [-3, 3]; y in [-3, 3]; Constraints x^2 + y^2 <= 4; x^2 + y^2 >= 1; end"
# Two surfaces that nearly coincide: a search of hours, with nothing to store.
ENDLESS = """Variables x in [-9, 9]; y in [-9, 9]; z in [-9, 9];
Constraints x*y + sin(z)*x = z; x*y + sin(z)*x = z + 1e-7; x*y + sin(z)*x = z - 1e-7; end"""
# Its minimum is -1, at (-1, -1) and (1, 1).
WELLS = "Variables x in [-3, 4]; y in [-3, 4]; Minimize x^4 - 2*x^2 + x^2 - 2*x*y + y^2;"
WELLS_SLOWLY = [*SLOWLY, "--abs-gap", "1e-3"]


def waves(reach):
    """Its roots are the multiples of pi in each variable, and take some work each."""
    domains = "".join(f"{name} in [-{reach}, {reach}];" for name in "xyz")
    return f"""Variables {domains} Constraints
    sin(x) + 0.9*sin(y) + 0.9*sin(z) = 0; 0.9*sin(x) + sin(y) + 0.9*sin(z) = 0;
    0.9*sin(x) + 0.9*sin(y) + sin(z) = 0; end"""


class LongRunTest(CliTest):
    def beside(self, model, name="state"):
        return str(Path(model).parent / name)

    def wait_until(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.001)

    def wait_for_change(self, path):
        before = Path(path).read_bytes()
        self.wait_until(lambda: Path(path).read_bytes() != before)

    def assert_encloses(self, answer, optimum, gap):
        lo, hi = answer["optimum"]
        self.assertTrue(lo <= optimum <= hi <= lo + gap, answer)

    def assert_both_wells(self, answer):
        lo, hi = map(float, answer["optimum"])
        self.assertTrue(lo <= -1 <= hi, answer["optimum"])
        for well in (-1, 1):
            self.assertTrue(any(all(a <= well <= b for a, b in box["bounds"]) for box in answer["boxes"]))

    def assert_same_solutions(self, ours, theirs):
        self.assertEqual(len(ours["boxes"]), len(theirs["boxes"]))
        for one, other in zip(ours["boxes"], theirs["boxes"]):
            self.assertEqual(one["kind"], other["kind"])
            for (a, b), (c, d) in zip(one["bounds"], other["bounds"]):
                self.assertTrue(a <= d and c <= b, (one, other))
