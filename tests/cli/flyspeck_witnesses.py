"""flyspeck_witnesses.py ENCLOS FOLDER: checks the answers on Flyspeck's files with mpmath.

It has its own reader. Each witness must satisfy the assertions, and where the answer is unsat, no
corner of the domain or random point may.
"""

import itertools
import math
import operator
import random
import re
import subprocess
import sys
from functools import reduce
from pathlib import Path

import mpmath


def parse(text):
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = tuple(stack.pop()) if token == ")" else token
            stack[-1].append(item)
    return stack[0]


def steps_of(terms):
    """Each distinct subterm once, as its head and the places of its operands; and those of the terms."""
    places = {}

    def place(term):
        key = (term, None) if isinstance(term, str) else (term[0], tuple(map(place, term[1:])))
        return places.setdefault(key, len(places))

    roots = [place(term) for term in terms]
    return list(places), roots


def evaluate(program, point, library, number):
    functions = {
        "+": lambda *x: reduce(operator.add, x),
        "*": lambda *x: reduce(operator.mul, x),
        "-": lambda *x: -x[0] if len(x) == 1 else reduce(operator.sub, x),
        "/": operator.truediv,
        "^": operator.pow,
        "<": operator.lt,
        "<=": operator.le,
        "not": operator.not_,
        "or": lambda *x: any(x),
        "interval": lambda lo, hi: (lo + hi) / 2,
        "arccos": library.acos,
        "arctan2": library.atan2,
    }
    steps, roots = program
    values = []
    for head, operands in steps:
        if operands is None:
            value = point[head] if head in point else number(head)
        else:
            value = functions[head](*(values[k] for k in operands))
        if isinstance(value, (complex, mpmath.mpc)):
            raise ValueError("outside the domain")
        values.append(value)
    return [values[root] for root in roots]


def holds(program, point, library, number):
    try:
        return all(evaluate(program, point, library, number))
    except (ValueError, ZeroDivisionError):
        return False


def check(solver, file):
    commands = parse(file.read_text())
    assertions = [command[1] for command in commands if command[0] == "assert"]
    program = steps_of(assertions)
    script = file.read_text().replace("(exit)", "(get-model)")
    command = [solver, "decide", "--threads", "1", "--timeout", "5"]
    word, model = parse(subprocess.run(command, input=script, capture_output=True, text=True).stdout)
    if word == "sat":
        point = {entry[1]: evaluate(steps_of([entry[4]]), {}, mpmath, mpmath.mpf)[0] for entry in model}
        return word, holds(program, point, mpmath, mpmath.mpf)
    ends = {lower[2]: (float(lower[1]), float(upper[2])) for lower, upper in zip(assertions[:-1:2], assertions[1::2])}
    chance = random.Random(1)
    points = [*itertools.product(*ends.values()), *([chance.uniform(*x) for x in ends.values()] for _ in range(40))]
    return word, word != "unsat" or not any(holds(program, dict(zip(ends, x)), math, float) for x in points)


def main():
    mpmath.mp.dps = 60
    results = {file.name: check(sys.argv[1], file) for file in sorted(Path(sys.argv[2]).glob("flyspeck-*.smt2"))}
    words = [word for word, _ in results.values()]
    wrong = [name for name, (_, is_right) in results.items() if not is_right]
    print(f"{words.count('sat')} witnesses and {words.count('unsat')} refutations; wrong: {wrong}")
    return 1 if wrong or "sat" not in words else 0


if __name__ == "__main__":
    sys.exit(main())
