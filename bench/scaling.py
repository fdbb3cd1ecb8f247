#!/usr/bin/env python3
"""Nodes a second on one worker and on several: threads of enclos, or ranks of enclos-mpi.

Each figure is the median over alternating runs. A contractor that learns searches another tree on
several workers, so the gain in time is given too. The last column is the machine's own ceiling:
the gain in nodes a second of that many separate runs at once.
"""

import argparse
import json
import shlex
import statistics
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import harness
from harness import Solved


def run(args: argparse.Namespace, model: Path, workers: int) -> Solved:
    command = [args.enclos, args.command, str(model), "--json", "--timeout", str(args.limit)]
    command += ["--contractor", args.contractor, "--rewrite", args.rewrite]
    if args.mpirun:
        command = [*shlex.split(args.mpirun), "-n", str(workers), *command]
    else:
        command += ["--threads", str(workers)]
    return Solved(json.loads(harness.output_of(*command)))


def rate(solved: Solved) -> float:
    return solved.nodes / solved.seconds


def gains(args: argparse.Namespace, model: Path) -> tuple[float, float, float]:
    one, many = run(args, model, 1), run(args, model, args.workers)
    if not (one.finished and many.finished):
        raise SystemExit(f"{model.stem} needs a higher --limit")
    with ThreadPoolExecutor(args.workers) as pool:
        apart = sum(pool.map(lambda _: rate(run(args, model, 1)), range(args.workers)))
    return rate(many) / rate(one), one.seconds / many.seconds, apart / rate(one)


def main() -> None:
    parser = harness.parser(__doc__, limit=20)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--command", choices=["solve", "optimize"], default="solve")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--contractor", default="auto")
    parser.add_argument("--rewrite", default="auto")
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--mpirun", help="the launcher with its flags, if the solver is enclos-mpi")
    args = parser.parse_args()

    harness.print_heading("Model", "Nodes a second", "Sooner", "Separate runs")
    for model in args.models:
        columns = zip(*(gains(args, model) for _ in range(args.runs)))
        harness.print_row([model.stem, *(f"{statistics.median(column):.2f}" for column in columns)])


if __name__ == "__main__":
    main()
