"""enclos decide never contradicts Z3 on random polynomial formulas, and Z3 accepts its witnesses.

ENCLOS_SEEDS=FIRST:LAST runs other seeds.
"""

import os
import random
import re
import shutil
import subprocess
import unittest

from harness import ENCLOS


class Formulas:
    """Small coefficients and repeated terms make constraints touch."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.kind = ("plain", "division", "integers", "quantifiers", "kinks", "plain")[seed % 6]
        self.sort = "Int" if self.kind == "integers" else "Real"
        self.names = ["x", "y", "z"][: self.random.randint(1, 2 if self.kind == "quantifiers" else 3)]
        self.terms = []

    def number(self):
        n = self.random.randint(0, 3)
        text = str(n) if self.sort == "Int" else self.random.choice([f"{n}.0", f"{n}.0", f"(/ {n}.0 3.0)"])
        return f"(- {text})" if self.random.random() < 0.3 else text

    def term(self, depth, names):
        pick = self.random.choice
        if depth == 0:
            return pick(names) if self.random.random() < 0.75 else self.number()
        if self.terms and self.random.random() < 0.15:
            return pick(self.terms)
        a, b = self.term(depth - 1, names), self.term(self.random.randint(0, depth - 1), names)
        forms = [f"(+ {a} {b})", f"(- {a} {b})", f"(* {a} {b})", f"(+ (* {b} {b}) {a})"]
        forms += {
            "division": [f"(/ {a} {b})", f"(/ {b} {a})"],
            "integers": [f"(div {a} {b})", f"(mod {a} {b})", f"(mod {a} 3)", f"(abs {a})"],
            "kinks": [f"(ite {self.atom(0, names)} {a} {b})", f"(ite p {a} {b})", f"(to_real (to_int {b}))"],
        }.get(self.kind, [])
        text = pick(forms)
        if names == self.names:
            self.terms.append(text)
        return text

    def atom(self, depth, names):
        relation = self.random.choice(["<", "<=", "=", "=", ">=", ">", "distinct"])
        return f"({relation} {self.term(depth, names)} {self.term(self.random.randint(0, 1) * min(depth, 1), names)})"

    def formula(self, depth, names):
        if self.kind == "quantifiers" and len(names) < 3 and self.random.random() < 0.5:
            name = f"q{len(names)}"
            body = self.formula(depth, [*names, name])
            if self.random.random() < 0.5:
                return f"(exists (({name} Real)) (and (<= (- 2.0) {name} 1.0) {body}))"
            return f"(forall (({name} Real)) {self.random.choice([f'(=> (< 0.0 {name} 2.0) {body})', body])})"
        if depth == 0:
            return "p" if self.random.random() < 0.05 else self.atom(self.random.randint(1, 2), names)
        a, b = self.formula(depth - 1, names), self.formula(0, names)
        forms = [f"(and {a} {b})", f"(or {a} {b})", f"(not {a})", f"(=> {a} {b})", f"(xor {a} {b})", f"(= {a} {b})"]
        return self.random.choice(forms)

    def script(self, is_bounded):
        lines = [f"(declare-const {name} {self.sort})" for name in self.names] + ["(declare-const p Bool)"]
        for _ in range(self.random.randint(1, 2) if self.kind == "quantifiers" else self.random.randint(2, 5)):
            lines.append(f"(assert {self.formula(self.random.choice([0, 0, 1, 2]), self.names)})")
        lines += [f"(assert (<= (- 2) {name} 3))" for name in self.names if is_bounded]
        return "\n".join(lines) + "\n"


def replies(command, scripts, questions):
    text = "".join(f'(reset)\n{script}{questions}\n(echo "next")\n' for script in scripts)
    output = subprocess.run(command, input=text, capture_output=True, text=True, timeout=300).stdout
    return re.split(r'"?next"?\n', output)[:-1]


def ask_z3(scripts):
    return [reply.strip() for reply in replies(["z3", "-in", "-t:100"], scripts, "(check-sat)")]


def at_witness(script, model):
    for name, value in re.findall(r"\(define-fun (\w+) \(\) \w+ (.*)\)", model):
        ends = re.fullmatch(r"\(interval (\(- \S+\)|\S+) (.*)\)", value)
        script += f"(assert (<= {ends[1]} {name} {ends[2]}))" if ends else f"(assert (= {name} {value}))"
    return script


@unittest.skipUnless(shutil.which("z3"), "it needs z3")
class AgainstZ3(unittest.TestCase):
    def test_random_formulas(self):
        self.compare(is_bounded=False, extra="")

    def test_the_search_alone_finds_witnesses(self):
        """A sine leaves the exact methods only the refutations, so a box that is wrongly dropped shows."""
        self.compare(is_bounded=True, extra="(assert (< (sin x) (+ 1.5 (cos (* 2 x)) (* x x))))")

    def compare(self, is_bounded, extra):
        seeds = range(*map(int, os.environ.get("ENCLOS_SEEDS", "0:300").split(":")))
        scripts = [Formulas(seed).script(is_bounded) for seed in seeds]
        command = [ENCLOS, "decide", "--threads", "1", "--timeout", "0.1"]
        ours = replies(command, scripts, extra + "(check-sat)(get-model)")
        self.assertEqual(len(ours), len(scripts))
        words = [reply.split("\n")[0] for reply in ours]
        # Z3 must not refute a witness, nor satisfy what was refuted.
        checks = [at_witness(script, reply) for script, reply in zip(scripts, ours)]
        theirs = ask_z3([check if word != "unknown" else "" for check, word in zip(checks, words)])
        self.assertEqual(len(theirs), len(scripts))
        for seed, check, word, other in zip(seeds, checks, words, theirs):
            with self.subTest(seed=seed):
                self.assertIn(word, ("sat", "unsat", "unknown"), check)
                self.assertNotEqual({word, other}, {"sat", "unsat"}, f"enclos says {word}:\n{check}")
        agreed = [word for word, other in zip(words, theirs) if word == other]
        print({word: (words.count(word), agreed.count(word)) for word in ("sat", "unsat", "unknown")})
        self.assertGreater(agreed.count("sat"), 0.3 * len(scripts))
        self.assertGreater(agreed.count("unsat"), 0.15 * len(scripts))


if __name__ == "__main__":
    unittest.main()
