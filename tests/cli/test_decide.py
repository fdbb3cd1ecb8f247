"""enclos decide: the commands and terms of SMT-LIB, its errors, and enclos solve on such a file."""

import subprocess
import unittest
from pathlib import Path

from harness import ENCLOS, CliTest, run

DECLARED = "(declare-const x Real)(declare-const y Real)(declare-const n Int)(declare-const p Bool)\n"
# Nine unit vectors of the plane that keep apart: there are none, but the proof takes long.
HARD = "".join(
    f"(declare-const a{i} Real)(declare-const b{i} Real)(assert (= (+ (^ a{i} 2) (^ b{i} 2)) 1))"
    + "".join(f"(assert (>= (+ (^ (- a{i} a{j}) 2) (^ (- b{i} b{j}) 2)) 0.6))" for j in range(i))
    for i in range(9)
).join(["", "(check-sat)(get-info :reason-unknown)"])


def piped(text, *flags):
    return subprocess.run([ENCLOS, "decide", *flags], input=text, capture_output=True, text=True, timeout=60)


class DecideTest(CliTest):
    def script(self, text):
        path = Path(self.model(text))
        return str(path.rename(path.with_suffix(".smt2")))

    def test_terms(self):
        cases = {
            "(< 0 x y 0.1)": "sat",
            "(< 0 x y x)": "unsat",
            "(< 0 n 1)": "unsat",
            "(let ((x y) (y x)) (and (< x y) (let ((y 0)) (> x y))))": "sat",
            "(and (distinct n 0 1) (<= 0 n 1))": "unsat",
            "(xor p p p (not p) true)": "unsat",
            "(not (=> p (> x 0) p))": "unsat",
            "(< (ite (< x 0) (- x) x) 0)": "unsat",
            "(distinct (div (- 7) (- 2)) (+ 3 (mod (- 7) (- 2))))": "unsat",
            "(and (= n (- 7)) (or (distinct (div n 2) (- 4)) (distinct (mod n (- 2)) 1)))": "unsat",
            "(and (is_int x) (< (to_real (to_int x)) x))": "unsat",
            "(and ((_ divisible 3) n) (< 3 n 6))": "unsat",
            "(= (+ " + "".join(f"(ite (> x {k}) 1 0)" for k in range(12)) + ") 7)": "sat",
            "(> (+ " + "".join(f"(ite (> x {k}) 1 0)" for k in range(5)) + ") 5)": "unsat",
            "(forall ((t Real)) (> (* t t) x))": "sat",
            "(forall ((t Real)) (exists ((u Real)) (= (* u u) t)))": "unsat",
            "(forall ((t Real [0, 3])) (>= (+ (sin t) 0.01) (/ t 100)))": "sat",
            "(and (= (cos x) x) (> (exp x) -2e0) (< (arctan2 1 x) 0x1.0p+0))": "sat",
            "(forall ((t Real [0, 1])) (exists ((u Real [0, 2])) (= (sin u) (* 0.5 t))))": "sat",
            "(forall ((t Real [0, 3])) (exists ((u Real [0, 2])) (= (sin u) (* 0.5 t))))": "unsat",
            "(and (> (sin x) x) (>= x 0))": "unsat",
            # A division by zero is a function of its dividend.
            "(= (/ 1 0) 5)": "sat",
            "(and (= y 0) (distinct (/ x y) (/ 1 y) 7))": "sat",
            "(and (= y 0) (= x 1) (distinct (/ x y) (/ 1 y)))": "unsat",
            "(and (= x 1) (distinct (/ (/ 1 0) 0) (/ (/ x 0) 0)) (< (/ x 0) 0))": "unsat",
            "(and (= n 0) (< (mod 1 n) (div 1 n) 0))": "sat",
            "(forall ((t Real [0, 1])) (= (/ t t) 1))": "unknown",
            "(forall ((t Real [0, 1])) (> (/ 1 t) 2))": "unsat",
            "(and (forall ((t Real)) (=> (= t 1) (= (/ t 0) 0))) (= (/ 1 0) 5))": "unknown",
            "(and (forall ((t Int)) (>= (mod t 0) 0)) (< (mod n 0) 0))": "unknown",
            # An exponent that is an integer allows any base, whether or not it is a constant.
            "(and (= (^ x y) 4) (= x (- 2)) (= y 2))": "sat",
            "(and (< (^ (- 1) n) 0) (< 2 n 4))": "sat",
            "(and (< (^ (- 1) n) 0) (< 3 n 5))": "unsat",
            "(and (= x y 0) (= (^ x y) 1))": "sat",
            "(and (< x 0 y 1) (distinct (^ x y) 0))": "unsat",
            "(= (^ 3 n) 243)": "sat",
            # dReal's functions have no value outside their domains.
            "(and (< x 0) (not (> (sqrt x) 1)))": "unsat",
            "(and (< x 0) (or p (> (/ (log x) y) 1)))": "sat",
        }
        text = DECLARED + "".join(f"(push)(assert {term})(check-sat)(pop)" for term in cases)
        self.assertEqual(dict(zip(cases, piped(text, "--timeout", "10").stdout.split())), cases)

    def test_commands(self):
        dialogue = [
            ("(set-option :print-success true)", "success"),
            ("(set-logic QF_NRA)", "success"),
            ("(declare-fun |a b| () Real [0, 1])", "success"),
            ("(declare-const p Bool)", "success"),
            ("(define-fun thrice ((v Real)) Real (* 3 v))", "success"),
            ("(assert (! (= (thrice |a b|) 1) :named third))", "success"),
            ("(check-sat-assuming (p))", "sat"),
            ("(get-model)", "(\n  (define-fun |a b| () Real (/ 1.0 3.0))\n  (define-fun p () Bool true)\n)"),
            ("(get-value (third (- (thrice 0.5))))", "((third true)\n ((- (thrice 0.5)) (- 1.5)))"),
            ("(get-value ((sqrt 2)))", "(((sqrt 2) (interval 1.4142135623730949 1.4142135623730952)))"),
            ("(push 2)", "success"),
            ("(assert (not third))", "success"),
            ("(check-sat)", "unsat"),
            ("(get-model)", '(error "there is a model only right after the answer sat")'),
            ("(pop 2)", "success"),
            ("(get-proof)", "unsupported"),
            ("(declare-fun f (Real) Real)", "unsupported"),
            ("(assert (> (f 1) (f 1)))", "unsupported"),
            ("(check-sat)", "unknown"),
            ("(get-info :reason-unknown)", "(:reason-unknown incomplete)"),
            ("(reset-assertions)", "success"),
            ("(check-sat)", "sat"),
            ("(set-logic QF_BV)", "unsupported"),
            ('(echo "a ""b""")', '"a ""b"""'),
            ("(exit)", "success"),
        ]
        # Each reply must come before the next command is sent.
        with subprocess.Popen([ENCLOS, "decide"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as solver:
            for command, reply in dialogue:
                solver.stdin.write(command)
                solver.stdin.flush()
                self.assertEqual("".join(solver.stdout.readline() for _ in reply.split("\n")), reply + "\n", command)

    def test_a_model_defines_each_division_by_zero_that_it_needs(self):
        for term, line in {
            "(forall ((t Real)) (= (/ t 0) 0))": "(define-fun /0 ((x Real) (y Real)) Real 0.0)",
            "(= (mod 0 0) (mod n 0) (+ n 4) 4)": "(define-fun mod0 ((x Int) (y Int)) Int (ite (= x 0) 4 0))",
        }.items():
            self.assertIn(line, piped(f"{DECLARED}(assert {term})(check-sat)(get-model)").stdout)

    def test_a_definition_means_what_it_did_where_it_was_made(self):
        count = "".join(f"(ite (> x {k}) 1 0)" for k in range(12))
        for text, answer in {
            "(define-fun f ((a Real)) Real (* pi a))(declare-const pi Real)(assert (< (f 1) 0))": "unsat",
            "(define-fun f ((a Real)) Real (abs a))(define-fun abs ((a Real)) Real a)(assert (< (f x) 0))": "unsat",
            "(define-fun abs ((a Real)) Real (- (abs a)))(assert (> (abs x) 0))": "unsat",
            f"(define-fun f ((a Int)) Int (+ a {count}))(assert (= (f 1) 8))": "sat",
            "(define-fun f ((a Real)) Real (^ x (sin (* a pi))))(assert (> (f 0.25) 1))": "sat",
        }.items():
            self.assertEqual(piped(DECLARED + text + "(check-sat)", "--timeout", "10").stdout, answer + "\n", text)

    def test_a_model_can_be_read_back(self):
        names = ["|-1|", "|.5|", "|let|", "|_|", "|get-model|", "x!0"]
        model = piped("".join(f"(declare-const {name} Int)" for name in names) + "(check-sat)(get-model)").stdout
        self.assertEqual([line.split()[1] for line in model.splitlines()[2:-1]], names)

    def test_the_words_of_z3(self):
        text = "(assert (iff p (implies p false)))(check-sat-using (then simplify qfnra-nlsat))"
        self.assertEqual(piped(DECLARED + text).stdout, "unsat\n")

    def test_a_bad_file_gets_its_place_and_cause(self):
        for text, message in {
            "(assert (> z 0))": "2:12: error: 'z' is not declared",
            "(assert (+ x 1))": "2:9: error: expected a Boolean",
            "(assert (< p 1))": "2:9: error: '<' takes numbers",
            "(assert (< x 1)": "2:1: error: this '(' is never closed",
            "(asert p)": "2:2: error: there is no command 'asert'",
            "(declare-const x Int)": "2:16: error: 'x' is already declared",
            "(define-fun f ((k Int)) Int (^ 2 (ite p 1 (- 1))))(assert (< 0 (f 1) 1))": "2:64: error: expected an integer",
            "(pop 1)": "2:1: error: there are not so many levels",
            "(define-fun f ((a Int)) Int (f a))": "2:30: error: 'f' is not declared",
        }.items():
            result = run("decide", self.script(DECLARED + text + "(check-sat)"))
            self.assertEqual(result.returncode, 2, text)
            self.assertRegex(result.stdout, r'\A\(error ".*"\)\n\Z')
            self.assertIn(message, result.stderr)

    def test_depth_and_sharing_cost_little(self):
        deep = "(let ((p (not p)))" * 50_000 + "p" + ")" * 50_000
        shared = "(let ((y (+ (sin y) (cos y))) (p (and p (or p (> x 0)))))" * 100 + "(and p (< y 2))" + ")" * 100
        nested = "(define-fun f0 ((v Real)) Real (sin v))" + "".join(
            f"(define-fun f{k + 1} ((v Real)) Real (max (f{k} v) (- (f{k} v))))" for k in range(100)
        )
        text = f"{DECLARED}{nested}(assert {deep})(assert {shared})(assert (< (f100 x) 2))(check-sat)"
        self.assertEqual(run("decide", self.script(text)).stdout, "sat\n")

    def test_many_values_that_differ(self):
        names = [f"v{k}" for k in range(30)]
        text = "".join(f"(declare-const {name} Int)" for name in names) + f"(assert (distinct {' '.join(names)}))"
        self.assertEqual(piped(text + "(check-sat)", "--timeout", "10").stdout, "sat\n")

    def test_time_limit_and_checkpoint(self):
        script = self.script(HARD)
        for flag in ("--checkpoint", "--resume"):
            result = run("decide", script, "--timeout", "0.2", "--threads", "2", flag, script + ".state")
            self.assertEqual((result.returncode, result.stdout), (1, "unknown\n(:reason-unknown timeout)\n"))
        self.assertEqual(run("decide", self.script(DECLARED + "(check-sat)"), "--resume", script + ".state").returncode, 2)

    def test_the_time_limit_ends_the_reading(self):
        doubling = "(define-fun f0 ((v Real)) Real (sin v))" + "".join(
            f"(define-fun f{k + 1} ((v Real)) Real (f{k} (f{k} v)))" for k in range(40)
        )
        result = run("decide", self.script(f"{DECLARED}{doubling}(assert (< (f40 x) 2))(check-sat)"), "--timeout", "0.1")
        self.assertEqual((result.returncode, result.stdout), (1, "unknown\n"))
        self.assertIn("while the assertions were read", result.stderr)

    def test_another_language(self):
        result = run("decide", self.model("Variables x; Constraints (3*x - 1)^2 <= 0; end"))
        self.assertEqual(result.stdout, "sat\n  x = 1/3\n")

    def test_solve_paves_the_assertions(self):
        text = """(declare-const x Real [-3, 3])(declare-const |y.1| Real)(assert (<= (- 3) |y.1| 3))
            (assert (or (< (+ (* x x) (* |y.1| |y.1|)) 1) (forall ((t Real [0, 1])) (>= x (+ 1.5 t)))))(check-sat)"""
        answer = self.answer(0, "solve", self.script(text), "--eps", "0.02")
        self.assertEqual(answer["variables"], ["x", "y_1"])
        area = {"inner": 0.0, "unknown": 0.0}
        for box in answer["boxes"]:
            (a, b), (c, d) = box["bounds"]
            area["inner" if box["kind"] == "inner" else "unknown"] += (b - a) * (d - c)
        self.assertTrue(5.7 < area["inner"] < 6.1416 < area["inner"] + area["unknown"] < 6.6, area)


if __name__ == "__main__":
    unittest.main()
