#!/usr/bin/env python3
"""Compare this build of the solver with another on a tier of models: answers, nodes and time.

The times are processor seconds of the whole process, on one thread, in alternating runs; a share is their median.
"""

import json
import statistics
from functools import partial
from pathlib import Path
from typing import Any

from harness import paired_ratio, parser, print_heading, print_row, timed


def run(solver: str, model: Path, limit: float) -> tuple[dict[str, Any], float]:
    output, seconds = timed([solver, "solve", str(model), "--json", "--threads", "1", "--timeout", str(limit)], limit)
    answer: dict[str, Any] = json.loads(output)
    return answer, seconds


def seconds_of(solver: str, model: Path, limit: float) -> float:
    return run(solver, model, limit)[1]


def main() -> None:
    options = parser(__doc__, limit=20)
    options.add_argument("other", help="the other build")
    options.add_argument("models", type=Path, help="a folder with an expected.json")
    options.add_argument("--tier", default="speed")
    args = options.parse_args()
    expected = json.loads((args.models / "expected.json").read_text())
    names = [name for name, entry in expected.items() if entry.get("tier") == args.tier]

    ratios = []
    same_boxes = same_nodes = 0
    print_heading("Model", "Nodes", "Nodes of the other", "Same boxes", "Seconds", "Share of the other's")
    for name in names:
        model = args.models / name
        ours, seconds = run(args.enclos, model, args.limit)
        theirs, _ = run(args.other, model, args.limit)
        nodes, other_nodes = ours["stats"]["nodes"], theirs["stats"]["nodes"]
        is_same = ours["boxes"] == theirs["boxes"]
        same_boxes += is_same
        same_nodes += nodes == other_nodes
        ratios.append(paired_ratio(*(partial(seconds_of, build, model, args.limit) for build in (args.enclos, args.other))))
        print_row([name, nodes, other_nodes, "yes" if is_same else "no", f"{seconds:.3g}", f"{ratios[-1]:.2f}"])
    print(f"\nOf {len(names)} models, {same_boxes} have the same boxes and {same_nodes} the same number of nodes.")
    print(f"Geometric mean of the shares: {statistics.geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
