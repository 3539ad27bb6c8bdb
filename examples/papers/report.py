"""Runs the papers' experiments, prints their ratios with intervals, and draws their figures."""

import argparse
import json
import random
import subprocess
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
RESAMPLES = 2000
CPU = "cpu_seconds"

# A row of `grid export`.
Cell = dict[str, Any]
# A measure, the configuration above the line, and the one below.
Ratio = tuple[str, str, str]


def satisfiable_at_the_best_noise(cells: list[Cell]) -> list[Cell]:
    """Tunes each encoding on the runs of seed 1, and keeps the other seeds' runs at that noise."""
    refuted = {cell["instance"] for cell in cells if cell["status"] == "unsatisfiable"}
    runs = [cell for cell in cells if cell["backend"] == "novelty+" and cell["instance"] not in refuted]
    kept = []
    for encoding in sorted({cell["encoding"] for cell in runs}):
        flips: dict[str, int] = defaultdict(int)
        for cell in runs:
            if cell["encoding"] == encoding and cell["seed"] == 1:
                flips[cell["configuration"]] += cell["flips"] or 0
        best = min(flips, key=lambda name: flips[name])
        print(f"Best noise: {best}\n")
        kept += [
            cell | {"configuration": encoding} for cell in runs if cell["configuration"] == best and cell["seed"] != 1
        ]
    return kept


def up_to_the_first_schedule(cells: list[Cell]) -> list[Cell]:
    """Keeps each block's lengths as far as the first that has a schedule."""
    first: dict[tuple[int, int], int] = {}
    for cell in cells:
        if cell["status"] == "satisfiable":
            block = cell["parameter_arcs"], cell["instance_seed"]
            slack: int = cell["parameter_slack"]
            first[block] = min(first.get(block, slack), slack)
    kept = []
    for cell in cells:
        last = first.get((cell["parameter_arcs"], cell["instance_seed"]))
        if last is None:
            raise SystemExit(f"no length suffices for {cell['instance']}: give `slack` a wider range")
        if cell["parameter_slack"] <= last:
            kept.append(cell | {"parameter_slack": None})
    return kept


def by_form(cells: list[Cell]) -> list[Cell]:
    return [cell | {"configuration": cell["parameter_form"], "parameter_form": None} for cell in cells]


@dataclass
class Experiment:
    ratios: list[Ratio]
    # The figure's name, and the arguments of `grid export` that draw it.
    figures: dict[str, list[str]]
    prepare: Callable[[list[Cell]], list[Cell]] = list


def against(below: str, measures: list[str], *above: str) -> list[Ratio]:
    return [(measure, name, below) for measure in measures for name in above]


def curve(measure: str, title: str, *configurations: str) -> list[str]:
    chosen = [word for name in configurations for word in ("--configuration", name)]
    return ["--plot", "curve", "--statistic", "mean", "--measure", measure, "--curve", title, *chosen]


def scatter(measure: str, across: str, up: str) -> list[str]:
    return ["--plot", "scatter", "--measure", measure, "--configuration", across, "--configuration", up]


def interval_forms(*solvers: str) -> list[Ratio]:
    pairs = [("support", "interval-support"), ("minimal-support", "minimal-interval-support")]
    return [(CPU, f"maxsat:{solver}/{plain}", f"maxsat:{solver}/{form}") for solver in solvers for plain, form in pairs]


DIRECT, AC, PIC, MIXED = (f"cadical/{name}" for name in ("direct", "support", "pic,joins=cliques", "mixed"))
ONE_AC, TWO_AC = "cadical/k-ac,k=1", "cadical/k-ac,k=2"
DP_DIRECT, DP_AC, DP_PIC = (name.replace("cadical", "dp") for name in (DIRECT, AC, PIC))
BOTH = ["conflicts", CPU]

EXPERIMENTS = {
    "argelich-max-csp": Experiment(interval_forms("toulbar2", "wmaxcdcl"), {"time": curve(CPU, "binary")}),
    "argelich-minimal": Experiment(interval_forms("toulbar2"), {"time": curve(CPU, "binary")}),
    "argelich-warehouse": Experiment(interval_forms("open-wbo"), {}),
    "argelich-planning": Experiment(interval_forms("open-wbo"), {}),
    "argelich-planning-files": Experiment(interval_forms("open-wbo"), {}),
    "bacchus-regular": Experiment(against("automaton", BOTH, "tables"), {}, by_form),
    "bacchus-sequence": Experiment(against(f"{DIRECT},sequence=automaton", BOTH, f"{DIRECT},sequence=among"), {}),
    "bessiere-k-ac": Experiment(
        against(ONE_AC, BOTH, DIRECT) + against(TWO_AC, BOTH, DIRECT),
        {"conflicts": curve("conflicts", "ternary"), "time": curve(CPU, "ternary")},
    ),
    "bessiere-mixed": Experiment(
        against(MIXED, [*BOTH, "literals"], AC, DIRECT), {"time": scatter(CPU, AC, MIXED)}, up_to_the_first_schedule
    ),
    "bessiere-native-binary": Experiment(against("mac", [CPU], AC, PIC), {}),
    "bessiere-native-sparse": Experiment(against(MIXED, [CPU], "fc", "mac", TWO_AC, ONE_AC, DIRECT), {}),
    "bessiere-native-ternary": Experiment(
        [ratio for native in ("fc", "mac") for ratio in against(native, [CPU], ONE_AC, TWO_AC, DIRECT, MIXED)], {}
    ),
    "bessiere-pic": Experiment(
        against(PIC, BOTH, AC) + against(DP_PIC, ["branches"], DP_AC),
        {name: curve("branches", name, DP_AC, DP_PIC) for name in ("sparse", "dense")},
    ),
    "gent-novelty": Experiment(
        against("support", ["flips"], "direct"),
        {"flips": scatter("flips", "support 0.3", "direct 0.4")},
        satisfiable_at_the_best_noise,
    ),
    "gent-support": Experiment(
        against(AC, BOTH, DIRECT) + against(DP_AC, ["branches"], DP_DIRECT) + against("mac", [CPU], AC),
        {"branches": curve("branches", "n50", DP_DIRECT, DP_AC), "time": curve(CPU, "n50", DIRECT, AC)},
    ),
}


def ratio_of_means(pairs: list[tuple[float, float]]) -> str:
    """With a 95% interval, by a percentile bootstrap over the instances."""

    def of(sample: list[tuple[float, float]]) -> float:
        above, below = (sum(column) for column in zip(*sample))
        return above / below if below else float("inf") if above else 1.0

    chance = random.Random(0)
    resampled = sorted(of(chance.choices(pairs, k=len(pairs))) for _ in range(RESAMPLES))
    return f"{of(pairs):.3g} ({resampled[RESAMPLES // 40]:.3g} to {resampled[-1 - RESAMPLES // 40]:.3g})"


def points(cells: list[Cell]) -> dict[str, list[Cell]]:
    """The cells by point of a sweep. A parameter is named only if it varies."""
    values = defaultdict(set)
    for cell in cells:
        for key, value in cell.items():
            values[cell.get("sweep"), key].add(value)
    groups = defaultdict(list)
    for cell in cells:
        sweep = cell.get("sweep")
        varied = [key for key in cell if key.startswith("parameter_") and len(values[sweep, key]) > 1]
        groups[" ".join([sweep or "files", *(f"{key[10:]}={cell[key]}" for key in varied)])].append(cell)
    return groups


def rows(cells: list[Cell], ratios: list[Ratio]) -> Iterator[list[str]]:
    for point, group in points(cells).items():
        for measure, *names in ratios:
            sides = [[cell for cell in group if cell["configuration"] == name] for name in names]
            if not all(sides):
                continue
            totals: dict[object, list[float]] = defaultdict(lambda: [0.0, 0.0])
            for place, side in enumerate(sides):
                for cell in side:
                    if cell["status"] in ("crash", "refused", "wrong"):
                        raise SystemExit(f"{cell['configuration']} on {cell['instance']}: {cell['message']}")
                    instance = cell["instance_seed"] if cell.get("sweep") else cell["instance"]
                    totals[instance][place] += cell[measure] or 0
            pairs = [(above, below) for above, below in totals.values()]
            means = [f"{sum(column) / len(pairs) / len({c['seed'] for c in sides[0]}):.4g}" for column in zip(*pairs)]
            unsolved = [str(sum(not cell["solved"] for cell in side)) for side in sides]
            satisfiable = sum(cell["status"] in ("satisfiable", "optimal") for cell in sides[1]) / len(sides[1])
            yield [
                point,
                measure,
                " ÷ ".join(names),
                ratio_of_means(pairs),
                " ÷ ".join(means),
                ", ".join(unsolved),
                f"{len(pairs)}, {satisfiable:.0%}",
            ]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/papers", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="GRID", help="by default, all that need no files of yours")
    parser.add_argument("--size", help="such as `paper`")
    parser.add_argument("--jobs", default="1")
    parser.add_argument("--out", type=Path, default=Path("results"), help="gets a folder for each grid, and figures")
    parser.add_argument("--clauseway", default=str(HERE / "../../target/release/clauseway"))
    parser.add_argument("--no-run", action="store_true", help="report the results that are there")
    options = parser.parse_args()
    for name in set(options.names) - set(EXPERIMENTS):
        parser.error(f"`{name}` is none of {', '.join(EXPERIMENTS)}")

    def grid(*words: object) -> str:
        done = subprocess.run([options.clauseway, "grid", *map(str, words)], stdout=subprocess.PIPE, check=False)
        if done.returncode:
            raise SystemExit(done.stdout.decode() or done.returncode)
        return done.stdout.decode()

    for name in options.names or [name for name in EXPERIMENTS if name != "argelich-planning-files"]:
        experiment, folder = EXPERIMENTS[name], options.out / name
        if not options.no_run:
            size = ["--size", options.size] if options.size else []
            grid("run", HERE / f"{name}.toml", "--out", folder, "--jobs", options.jobs, *size)
        print(f"\n## {name}\n")
        cells = experiment.prepare([json.loads(line) for line in grid("export", folder, "--format=jsonl").splitlines()])
        head = ["point", "measure", "of", "ratio (95%)", "means", "unsolved cells", "instances, satisfiable"]
        for row in [head, ["---"] * len(head), *rows(cells, experiment.ratios)]:
            print("|", " | ".join(row), "|")
        for figure, arguments in experiment.figures.items():
            grid("export", folder, *arguments, "-o", options.out / f"{name}-{figure}.svg")


if __name__ == "__main__":
    main()
