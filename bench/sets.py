#!/usr/bin/env python3
"""The undecided volume and the seconds of the pavings in bench/sets, on one thread.

The seconds are those of the search, the least of three runs.
"""

import json
from pathlib import Path

import harness

RUNS = 3


def main() -> None:
    parser = harness.parser(__doc__, limit=60)
    parser.add_argument("--eps", type=float, nargs="+", default=[0.01, 0.001])
    args = parser.parse_args()

    harness.print_heading("Set", "eps", "Inner volume", "Undecided volume", "Seconds")
    for model in sorted(Path(__file__).with_name("sets").glob("*.bch")):
        for eps in args.eps:
            flags = ["--json", "--threads", "1", "--eps", str(eps), "--timeout", str(args.limit)]
            answers = [
                json.loads(harness.output_of(args.enclos, "solve", model, *flags))
                for _ in range(RUNS)
            ]
            volume = answers[0]["volume"]
            seconds = min(harness.Solved(answer).seconds for answer in answers)
            figures = (eps, volume["inner"], volume["undecided"], seconds)
            harness.print_row([model.stem, *(f"{figure:.4g}" for figure in figures)])


if __name__ == "__main__":
    main()
