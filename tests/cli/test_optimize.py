"""enclos optimize, and eval --extension optimal."""

import csv
import json
import os
import pty
import random
import signal
import subprocess
import time
import unittest
from pathlib import Path

from harness import ENCLOS, run
from long_runs import SLOWLY, WELLS, WELLS_SLOWLY, LongRunTest

CIRCLE = "Variables x in [-2, 2]; y in [-2, 2]; Minimize x + y; Constraints x^2 + y^2 = 1; end"


class Answers(LongRunTest):
    def test_json_has_the_enclosure_and_a_proved_point(self):
        answer = self.answer(0, "optimize", self.model(CIRCLE))
        self.assertEqual((answer["format"], answer["status"], answer["outcome"]), (1, "complete", "optimal"))
        self.assertEqual((answer["variables"], answer["boxes"]), (["x", "y"], []))
        self.assert_encloses(answer, -(2**0.5), 1.42e-6)
        for lo, hi in answer["best"]["bounds"]:
            self.assertTrue(-0.708 < lo <= hi < -0.706)
        self.assert_encloses(self.answer(0, "optimize", self.model(CIRCLE), "--relax", "1"), -2, 2e-6)

    def test_the_printed_enclosure_meets_the_gap(self):
        for gap in ("1e-2", "1e-6", "1e-11"):
            report = run("optimize", self.model(CIRCLE), "--abs-gap", gap, "--rel-gap", "0").stdout
            self.assertRegex(report, r"(?s)^Proved: the global minimum lies in .*Best point.*x = -0.70")
            lo, hi = json.loads(report[report.index("[") : report.index("]") + 1])
            self.assertTrue(lo < -(2**0.5) < hi <= lo + float(gap), report)

    def test_each_outcome_has_its_words_and_its_status(self):
        for text, status, outcome, words in (
            ("x in [0, 1]; Minimize x; Constraints x^2 >= 2;", 0, "infeasible", "Infeasible: proved"),
            ("x in [-2, -1]; Minimize sqrt(x);", 0, "infeasible", "not defined at any point"),
            ("x in [0, 3]; Minimize x; Constraints sin(x) = 1;", 1, "no_feasible_point", "Try --relax"),
            ("x; Minimize x;", 1, "no_bound", "falls without end"),
            ("x in [0, 1]; Minimize sign(x - pi/4)^2;", 1, "gap_open", "could not be closed"),
        ):
            model = self.model(f"Variables {text} end")
            answer = self.answer(status, "optimize", model)
            self.assertEqual((answer["outcome"], answer["status"]), (outcome, ("complete", "limit")[status]))
            self.assertEqual(answer["optimum"] is None, outcome == "infeasible")
            self.assertEqual(answer["best"] is None, outcome in ("infeasible", "no_feasible_point"))
            self.assertEqual("obstacle" in answer, status == 1)
            self.assertIn(words, run("optimize", model).stdout)
        stopped = self.answer(1, "optimize", self.model(CIRCLE), "--timeout", "0")
        self.assertEqual((stopped["status"], stopped["best"], stopped["optimum"][1]), ("timeout", None, "inf"))

    def test_all_gives_boxes_in_every_format(self):
        model = self.model(WELLS)
        picture = self.beside(model, "wells.svg")
        boxes = self.answer(0, "optimize", model, "--all", "--plot", picture)["boxes"]
        self.assertEqual(len(boxes), 2)
        for box, well in zip(boxes, (-1, 1)):
            self.assertTrue(all(well - 1e-5 < lo <= well <= hi < well + 1e-5 for lo, hi in box["bounds"]), box)
        self.assertIn("<svg", Path(picture).read_text())
        self.assertIn("Every global minimiser lies in these 2 boxes", run("optimize", model, "--all").stdout)
        rows = list(csv.DictReader(run("optimize", model, "--all", "--csv").stdout.splitlines()))
        self.assertEqual([row["kind"] for row in rows], ["best", "unknown", "unknown"])
        self.assertTrue(float(rows[0]["optimum_lo"]) <= -1 <= float(rows[0]["optimum_hi"]))

    def test_strategies_by_name(self):
        model = self.model(CIRCLE)
        for flags in (
            ["--contractor", "hc4,acid,xtaylor"],
            ["--contractor", "hc4", "--split", "gaps(lf)", "--rewrite", "icse"],
            ["--split", "rr", "--order", "depth"],
            ["--order", "breadth"],
        ):
            self.assert_encloses(self.answer(0, "optimize", model, *flags), -(2**0.5), 1.42e-6)
        for flags in (["--split", "nothing", "--timeout", "0"], ["--rewrite", "icse"], ["--rel-gap", "-1"]):
            self.assertEqual(run("optimize", model, *flags).returncode, 2, flags)

    def test_each_command_points_to_the_other(self):
        for command, text, other in (
            ("solve", CIRCLE, "enclos optimize"),
            ("optimize", "Variables x; Constraints x = 1; end", "enclos solve"),
        ):
            result = run(command, self.model(text))
            self.assertEqual((result.returncode, result.stdout), (2, ""))
            self.assertIn(other, result.stderr)

    def test_a_realpaver_model_is_solved_or_maximised(self):
        text = "Variables k integer in [-5, 5]; Constraints k^2 == 4; Objectives MAX 3*k + 1;"
        flags = [self.model(text), "--language", "realpaver"]
        self.assertEqual(len(self.answer(0, "solve", *flags)["boxes"]), 2)
        self.assertIn("objective is ignored", run("solve", *flags).stderr)
        self.assertEqual(self.answer(0, "optimize", *flags)["optimum"], [7, 7])
        self.assertIn("global maximum", run("optimize", *flags).stdout)

    def test_rewriting_keeps_the_objective(self):
        for rewrite in ("none", "icse", "expand"):
            text = run("rewrite", self.model(CIRCLE), "--rewrite", rewrite).stdout
            self.assert_encloses(self.answer(0, "optimize", self.model(text)), -(2**0.5), 1.42e-6)

    def test_the_optimal_extension_is_the_range(self):
        flags = ["eval", "x^2 - x", "--var", "x=[-1,1]"]
        lo, hi = self.answer(0, *flags, "--extension", "optimal", "--abs-gap", "1e-9", "--rel-gap", "0")["range"]
        self.assertTrue(-0.25 - 1e-9 <= lo <= -0.25 and 2 <= hi <= 2 + 1e-9)
        lo, hi = self.answer(1, *flags, "--extension", "optimal", "--timeout", "0")["range"]
        self.assertTrue(lo <= -0.25 and 2 <= hi)
        self.assertEqual(run(*flags, "--abs-gap", "1").returncode, 2)

    def test_a_terminal_gets_both_bounds(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        command = [ENCLOS, "optimize", self.model(WELLS), *SLOWLY, "--abs-gap", "0", "--rel-gap", "1e-12"]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env={**os.environ, "TERM": "xterm"})
        line = os.read(screen, 200).decode()
        process.send_signal(signal.SIGTERM)
        self.assertRegex(process.communicate()[0].decode(), "^Interrupted: the minimum lies in")
        self.assertRegex(line, r"^\r\[-1\.\d+, -[\d.]+\], \d+ open, \d+ nodes")


class Checkpoints(LongRunTest):
    def test_a_run_killed_at_random_moments_gives_the_same_enclosure(self):
        model = self.model(WELLS)
        state = self.beside(model)
        flags = ["optimize", model, *WELLS_SLOWLY, "--all", "--checkpoint", state]
        seconds = self.answer(0, *flags, "--threads", "1")["stats"]["seconds"]
        self.answer(1, *flags, "--timeout", "0")
        again = [*flags, "--resume", state, "--checkpoint-interval", "0"]
        moments = random.Random(18)
        for _ in range(20):
            command = [ENCLOS, *again, "--threads", str(moments.randint(1, 3))]
            process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
            self.wait_for_change(state)
            time.sleep(moments.uniform(0, seconds / 40))
            process.send_signal(moments.choice([signal.SIGKILL] * 3 + [signal.SIGTERM]))
            self.assertIn(process.wait(), (0, 1, -signal.SIGKILL, -signal.SIGTERM))
            saved = json.loads(run("optimize", model, "--resume", state, "--timeout", "0", "--json").stdout)
            self.assert_both_wells(saved)
        self.assertGreater(saved["stats"]["nodes"], 0)
        answer = self.answer(0, *flags, "--resume", state)
        self.assert_encloses(answer, -1, 1e-3)
        self.assert_both_wells(answer)

    def test_options_are_kept_or_refused(self):
        model = self.model(WELLS)
        state = self.beside(model)
        rough = self.answer(0, "optimize", model, "--abs-gap", "0.5", "--checkpoint", state)
        self.assertEqual(self.answer(0, "optimize", model, "--resume", state)["optimum"], rough["optimum"])
        finer = run("optimize", model, "--resume", state, "--abs-gap", "1e-6", "--json")
        self.assertIn("only its best point is kept", finer.stderr)
        self.assert_encloses(json.loads(finer.stdout), -1, 1e-6)
        for arguments, words in (
            (["optimize", model, "--relax", "1e-8"], "no --relax"),
            (["optimize", self.model(WELLS.replace("x^4", "x^6"))], "another objective"),
            (["solve", self.model("Variables x; Constraints x = 1; end")], "of optimize"),
        ):
            result = run(*arguments, "--resume", state)
            self.assertEqual(result.returncode, 2)
            self.assertIn(words, result.stderr)


if __name__ == "__main__":
    unittest.main()
