#!/usr/bin/env python3
"""Compare this build of the solver with another on a tier of models: answers, nodes and time.

The times are processor seconds of the whole process, on one thread, in alternating runs.
"""

import json
import statistics
from pathlib import Path
from typing import Any

from harness import parser, print_heading, print_row, timed


def run(solver: str, model: Path, limit: float) -> tuple[dict[str, Any], float]:
    output, seconds = timed([solver, "solve", str(model), "--json", "--threads", "1", "--timeout", str(limit)], limit)
    answer: dict[str, Any] = json.loads(output)
    return answer, seconds


def main() -> None:
    options = parser(__doc__, limit=20)
    options.add_argument("other", help="the other build")
    options.add_argument("models", type=Path, help="a folder with an expected.json")
    options.add_argument("--tier", default="speed")
    options.add_argument("--runs", type=int, default=3, help="of each build on each model; the least time counts")
    args = options.parse_args()
    expected = json.loads((args.models / "expected.json").read_text())
    names = [name for name, entry in expected.items() if entry.get("tier") == args.tier]

    ratios = []
    same_boxes = same_nodes = 0
    print_heading("Model", "Nodes", "Nodes of the other", "Same boxes", "Seconds", "Share of the other's")
    for name in names:
        pairs = [[run(build, args.models / name, args.limit) for build in (args.enclos, args.other)] for _ in range(args.runs)]
        (ours, _), (theirs, _) = pairs[0]
        seconds, other_seconds = (min(pair[k][1] for pair in pairs) for k in (0, 1))
        nodes, other_nodes = ours["stats"]["nodes"], theirs["stats"]["nodes"]
        is_same = ours["boxes"] == theirs["boxes"]
        same_boxes += is_same
        same_nodes += nodes == other_nodes
        ratios.append(seconds / other_seconds)
        print_row([name, nodes, other_nodes, "yes" if is_same else "no", f"{seconds:.3g}", f"{ratios[-1]:.2f}"])
    print(f"\nOf {len(names)} models, {same_boxes} have the same boxes and {same_nodes} the same number of nodes.")
    print(f"Geometric mean of the shares: {statistics.geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
