#!/usr/bin/env python3
"""Write seeded pooling problems and nonconvex quadratic programs into a folder, in Minibex."""

import argparse
import itertools
import random
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Model:
    variables: list[str] = field(default_factory=list)
    objective: list[str] = field(default_factory=list)
    constraints: list[str] = field(default_factory=list)

    def declare(self, name: str, lo: float, hi: float) -> str:
        self.variables.append(f"{name} in [{lo}, {hi}];")
        return name

    def require(self, terms: list[str], bound: str) -> None:
        if terms:
            self.constraints.append(f"{total(terms)} {bound};")

    def text(self) -> str:
        rows = ["Constraints", *self.constraints, "end"] if self.constraints else []
        return "\n".join(["Variables", *self.variables, "Minimize", f"{total(self.objective)};", *rows, ""])


def total(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ")


def pooling(dice: random.Random, by_quality: bool, sizes: tuple[int, int, int, int]) -> Model:
    """The p-formulation, with a variable for each quality of a pool, or the q-formulation."""
    sources, pools, products, qualities = map(range, sizes)
    content = [[round(dice.uniform(0.5, 6), 1) for _ in qualities] for _ in sources]
    cost = [round(18 - 2.5 * sum(own) / len(own) + dice.uniform(-2, 2)) for own in content]
    demand = [dice.choice([25, 50, 100, 200]) for _ in products]
    limit = [[round(dice.uniform(2.2, 4.2), 1) for _ in qualities] for _ in products]
    model = Model()
    y = [[model.declare(f"y{pool}_{j}", 0, demand[j]) for j in products] for pool in pools]
    used: list[list[str]] = [[] for _ in sources]
    excess: dict[tuple[int, int], list[str]] = {pair: [] for pair in itertools.product(products, qualities)}
    for pool in pools:
        feeds = dice.sample(sources, dice.randint(2, min(4, len(sources))))
        if by_quality:
            x = {i: model.declare(f"x{i}_{pool}", 0, 300) for i in feeds}
            model.require([*x.values(), *(f"-{flow}" for flow in y[pool])], "= 0")
            for i in feeds:
                used[i].append(x[i])
            for k in qualities:
                p = model.declare(f"p{pool}_{k}", min(content[i][k] for i in feeds), max(content[i][k] for i in feeds))
                model.require([f"{content[i][k]}*{x[i]}" for i in feeds], f"= {p}*({total(y[pool])})")
                for j in products:
                    excess[j, k].append(f"({p} - {limit[j][k]})*{y[pool][j]}")
        else:
            q = {i: model.declare(f"q{i}_{pool}", 0, 1) for i in feeds}
            model.require(list(q.values()), "= 1")
            for i, j in itertools.product(feeds, products):
                used[i].append(f"{q[i]}*{y[pool][j]}")
                for k in qualities:
                    excess[j, k].append(f"{content[i][k] - limit[j][k]:.1f}*{used[i][-1]}")
    for i in sources:
        model.objective += [f"{cost[i]}*{flow}" for flow in used[i]]
        model.require(used[i], f"<= {dice.choice([75, 150, 300])}")
    for j in products:
        price = dice.randint(10, 20)
        model.objective += [f"-{price}*{y[pool][j]}" for pool in pools]
        model.require([y[pool][j] for pool in pools], f"<= {demand[j]}")
    for terms in excess.values():
        model.require(terms, "<= 0")
    return model


def quadratic(dice: random.Random, region: str, size: int) -> Model:
    model = Model()
    x = [model.declare(f"x{i}", 0, size if region == "polytope" else 1) for i in range(size)]

    def form() -> list[str]:
        pairs = [f"{u}*{v}" for u, v in itertools.combinations_with_replacement(x, 2) if dice.random() < 0.6]
        return [f"{dice.randint(-50, 50)}*{term}" for term in pairs + x]

    model.objective = form()
    if region == "simplex":
        model.require(x, "= 1")
    if region == "polytope":
        model.require(x, f"<= {size}")
        for _ in range(size // 2):
            model.require([f"{dice.randint(-5, 9)}*{u}" for u in x], f"<= {dice.randint(5, 40)}")
    for _ in range(4 if region == "quadrics" else 0):
        model.require(form(), f"<= {dice.randint(0, 40)}")
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    dice = random.Random(2)
    shapes = [(3, 1, 2, 1), (4, 1, 3, 2), (5, 2, 3, 1), (5, 2, 4, 4), (6, 3, 4, 2), (8, 3, 4, 3), (8, 2, 5, 4), (11, 4, 6, 1)]
    for (k, sizes), form in itertools.product(enumerate(shapes), "pq"):
        (folder / f"pooling-{form}{k}.bch").write_text(pooling(dice, form == "p", sizes).text())
    for region, size in itertools.product(["box", "simplex", "polytope", "quadrics"], [6, 10, 15, 20]):
        (folder / f"quadratic-{region}{size}.bch").write_text(quadratic(dice, region, size).text())


if __name__ == "__main__":
    main()
