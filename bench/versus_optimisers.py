#!/usr/bin/env python3
"""Time `enclos optimize` beside IbexOpt and SCIP on Minibex models, and print a Markdown table.

One thread, and both gaps 1e-6. Times are processor seconds of the whole process; for a run under
0.3 s, the least of three. A peer that does not finish counts with the limit. IbexOpt lets equations
be off by 1e-8, and is set against `--relax 1e-8`. SCIP proves nothing, and is set against exact
equations.
"""

import argparse
import ast
import json
import math
import re
import statistics
import tempfile
from collections.abc import Callable
from pathlib import Path

import harness

GAP = "1e-6"
Run = tuple[float, bool]  # Seconds, and whether it finished.
FUNCTIONS: dict[str, Callable[[float], float]] = {"ln": math.log, "exp": math.exp, "sqrt": math.sqrt, "abs": abs}
FUNCTIONS |= {"sin": math.sin, "cos": math.cos}
OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


def constant(node: ast.expr) -> float | None:
    try:
        return float(eval(ast.unparse(node), {"pi": math.pi, "oo": 1e20, **FUNCTIONS}))
    except NameError:
        return None


def for_scip(node: ast.expr) -> str:
    if (value := constant(node)) is not None:
        return f"({value!r})"
    if isinstance(node, ast.BinOp):
        return f"({for_scip(node.left)}{OPERATORS[type(node.op)]}{for_scip(node.right)})"
    if isinstance(node, ast.UnaryOp):
        return f"((-1)*{for_scip(node.operand)})"
    if isinstance(node, ast.Call):
        name, argument = ast.unparse(node.func), for_scip(node.args[0])
        if name in ("sqrt", "pow"):
            return f"({argument}^{for_scip(node.args[1]) if name == 'pow' else 0.5})"
        return f"{'log' if name == 'ln' else name}({argument})"
    return f"<{ast.unparse(node)}>"


def as_cip(minibex: str) -> str:
    """From what `enclos rewrite` prints, for models with no arrays of more than one dimension."""

    def parsed(text: str) -> ast.expr:
        return ast.parse(" ".join(text.replace("^", "**").split()), mode="eval").body

    text = re.sub(r"\b(?!(?:ln|exp|sqrt|abs|sin|cos)\b)(\w+)\((\d+)\)", r"\1_\2", minibex)
    sections = re.fullmatch(r"(?is).*?variables(.*)minimize(.*?);\s*(?:constraints(.*)end)?\s*", text)
    if not sections:
        raise SystemExit("this model cannot be written for SCIP")
    integers = re.findall(r"integer\((\w+)\)", text)
    lines = ["STATISTICS", "Problem name : model", "OBJECTIVE", "Sense : minimize", "VARIABLES"]
    for name, size, lo, hi in re.findall(r"(\w+)(?:\[(\d+)\])?(?: in \[([^,]*),([^\]]*)\])?;", sections[1]):
        for each in [f"{name}_{k + 1}" for k in range(int(size))] if size else [name]:
            bounds = f"[{constant(parsed(lo or '-oo'))},{constant(parsed(hi or 'oo'))}]"
            kind = "integer" if each in integers else "continuous"
            lines.append(f"[{kind}] <{each}>: obj=0, original bounds={bounds}")
    lines += ["[continuous] <value>: obj=1, original bounds=[-inf,+inf]", "CONSTRAINTS"]
    named: dict[str, str] = {}  # The writer gives shared subexpressions a name.
    for k, row in enumerate([*(sections[3] or "").split(";"), f"{sections[2]} <= value"]):
        if not (sides := re.fullmatch(r"(?s)\s*(.*?)\s*(<=|>=|=)(.*)", row)):
            continue
        left, right = ("".join(named.get(word, word) for word in re.split(r"(\w+)", sides[i])) for i in (1, 3))
        if left.isidentifier() and not any(f"<{left}>:" in line for line in lines):
            named[left] = f"({right})"
        else:
            relation = "==" if sides[2] == "=" else sides[2]
            lines.append(f"[nonlinear] <row{k}>: {for_scip(parsed(f'({left}) - ({right})'))} {relation} 0;")
    return "\n".join([*lines, "END", ""])


def steadied(command: list[str], limit: float, has_finished: Callable[[str], bool]) -> Run:
    output, seconds = harness.timed(command, limit)
    if not has_finished(output):
        return limit, False
    return min([seconds, *(harness.timed(command, limit)[1] for _ in range(2 if seconds < 0.3 else 0))]), True


def measure(args: argparse.Namespace, model: Path, scratch: Path) -> list[Run]:
    limit = str(args.limit)
    ours = [args.enclos, "optimize", str(model), "--json", "--threads", "1", "--timeout", limit]
    ibex = [args.ibexopt, "-r", GAP, "-a", GAP, "-t", limit, "-o", str(scratch / "out.cov"), str(model)]
    (scratch / "model.cip").write_text(as_cip(harness.output_of(args.enclos, "rewrite", model, "--rewrite", "none")))
    settings = f"set limits time {limit} set limits gap {GAP} set limits absgap {GAP}"
    scip = [args.scip, "-c", f"read {scratch / 'model.cip'} {settings} optimize quit"]

    def is_complete(output: str) -> bool:
        return bool(json.loads(output)["status"] == "complete")

    def scip_finished(output: str) -> bool:
        if "read problem" in output and "original problem has" not in output:
            raise SystemExit(f"SCIP cannot read {model}:\n{output}")
        return "[optimal solution found]" in output or "[gap limit reached]" in output

    return [
        steadied(ibex, args.limit, lambda output: "optimization successful" in output),
        steadied([*ours, "--relax", "1e-8"], args.limit, is_complete),
        steadied(scip, args.limit, scip_finished),
        steadied(ours, args.limit, is_complete),
    ]


def main() -> None:
    parser = harness.parser(__doc__, limit=10)
    parser.add_argument("ibexopt")
    parser.add_argument("scip")
    parser.add_argument("models", nargs="+", type=Path)
    args = parser.parse_args()
    harness.print_heading("Model", "IbexOpt", "enclos, relaxed", "SCIP", "enclos, exact")
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for model in args.models:
            rows.append(measure(args, model, Path(scratch)))
            harness.print_row([model.stem, *(f"{seconds:.2g}" if done else "-" for seconds, done in rows[-1])])
    harness.print_row(["Finished", *(sum(done for _, done in column) for column in zip(*rows))])
    for peer, k in (("IbexOpt", 0), ("SCIP", 2)):
        ratios = [row[k][0] / max(row[k + 1][0], 1e-3) for row in rows]
        print(f"\n{statistics.geometric_mean(ratios):.1f} times faster than {peer}, and {min(ratios):.2g} at worst")


if __name__ == "__main__":
    main()
