"""enclos-mpi, with every rank on this machine and the loopback interface."""

import json
import os
import signal
import subprocess
import unittest
from pathlib import Path

from harness import ENCLOS
from long_runs import ENDLESS, RING, SLOWLY, WELLS, WELLS_SLOWLY, LongRunTest, waves

PROGRAM = str(Path(ENCLOS).with_name("enclos-mpi"))
# Containers often run as root, with fewer cores than these tests have ranks.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "pml", "ob1", "--mca", "btl", "self,tcp", "--mca", "plm", "isolated"]
MPIRUN += ["--mca", "btl_tcp_if_include", "lo", "--mca", "oob_tcp_if_include", "lo"]


def rank_process(launcher, rank):
    """Among the children of an mpirun that this test started."""
    for listing in Path(f"/proc/{launcher.pid}/task").glob("*/children"):
        for child in listing.read_text().split():
            if f"OMPI_COMM_WORLD_RANK={rank}\0" in Path(f"/proc/{child}/environ").read_text():
                return int(child)
    raise LookupError(f"no rank {rank}")


class Ranks(LongRunTest):
    def start(self, ranks, *arguments, verb="solve"):
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [*MPIRUN, "-n", str(ranks), PROGRAM, verb, *arguments, "--json"]
        process = subprocess.Popen(command, text=True, **pipes)
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        return process

    def solve(self, status, ranks, *arguments, model=None, verb="solve"):
        process = self.start(ranks, *arguments, verb=verb)
        output, errors = process.communicate(model, timeout=60)
        self.assertEqual(process.returncode, status, errors)
        return json.loads(output) if status < 2 else errors

    def test_ranks_give_the_answer_of_one_process(self):
        model = self.model(waves(14))
        alone = self.answer(0, "solve", model, "--threads", "1")
        self.assert_same_solutions(self.solve(0, 3, model, "--threads", "2"), alone)

    def test_ranks_that_remember_gaps_lose_no_solution(self):
        model = self.model(waves(14))
        alone = self.answer(0, "solve", model, "--threads", "1")
        together = self.solve(0, 3, model, "--split", "gaps(auto,memory=branches)")
        self.assert_same_solutions(together, alone)
        self.assertGreater(together["stats"]["gap_splits"], 0)

    def test_a_paving_from_standard_input_is_the_same_box_for_box(self):
        flags = [*SLOWLY, "--eps", "0.001"]
        alone = self.answer(0, "solve", self.model(RING), *flags)
        self.assertEqual(self.solve(0, 2, "-", *flags, model=RING)["boxes"], alone["boxes"])

    def test_the_rounds_of_a_search_with_no_eps_are_the_same(self):
        curve = "Variables x in [-2, 2]; y in [-2, 2]; Constraints (x^2 + y^2 - 1)*x = 0; (x^2 + y^2 - 1)*y = 0; end"
        for model in (self.model(RING), self.model(curve)):
            alone, together = self.answer(0, "solve", model, *SLOWLY), self.solve(0, 2, model, *SLOWLY)
            self.assertEqual(together["eps"], alone["eps"])
            self.assertTrue(together["boxes"] == alone["boxes"])

    def test_limits_and_bad_input_end_every_rank(self):
        stopped = self.solve(1, 2, self.model(ENDLESS), *SLOWLY, "--timeout", "0.2")
        self.assertEqual(stopped["status"], "timeout")
        self.assertEqual(self.solve(2, 2, self.model("Variables x in")).count("error:"), 1)

    def test_resuming_after_a_rank_is_killed_loses_nothing(self):
        model = self.model(waves(17))
        state = self.beside(model)
        whole = self.answer(0, "solve", model)
        self.answer(1, "solve", model, "--checkpoint", state, "--timeout", "0")
        flags = [model, *SLOWLY, "--resume", state, "--checkpoint", state]
        for victim in (0, 1):
            process = self.start(2, *flags, "--checkpoint-interval", "0.05")
            self.wait_for_change(state)
            os.kill(rank_process(process, victim), signal.SIGKILL)
            process.communicate(timeout=60)
            self.assertNotEqual(process.returncode, 0)
            self.assert_same_solutions(self.answer(0, "solve", model, "--resume", state), whole)
        self.assert_same_solutions(self.solve(0, 2, *flags), whole)

    def test_ranks_share_an_optimisation(self):
        answer = self.solve(0, 3, self.model(WELLS), *WELLS_SLOWLY, "--all", verb="optimize")
        self.assert_encloses(answer, -1, 1e-3)
        self.assert_both_wells(answer)

    def test_ranks_pass_on_the_sides_that_the_default_bounds_add(self):
        terms = "sum(i = 1:13, sin(3*x(i)*x(i + 1) + i) + (x(i) - x(i + 1))^2/9)"
        model = self.model(f"Variables x[14] in [-3, 3]; Minimize {terms};")
        alone = self.answer(0, "optimize", model, "--threads", "1")["optimum"]
        lo, hi = self.solve(0, 2, model, verb="optimize")["optimum"]
        self.assertTrue(lo <= alone[1] and alone[0] <= hi, (lo, hi, alone))


if __name__ == "__main__":
    unittest.main()
