"""The workloads, and the targets that each is held to."""
import os
import shlex
import shutil
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Callable, Optional

import tuned
from measure import CONSERVATIVE, EXAMPLES, Bench, Contender, Target, race, require_one_digest

GVTS = ["mattern", "lbebt", "fagvt", "bucketed", "blocking"]


@dataclass
class Phold:
    name: str
    lps: int
    events_per_lp: int
    remote: float
    lookahead: float
    end: float
    # Times the yardstick:
    sequential: float
    timewarp: float
    conservative: Optional[float]

    def settings(self) -> list[str]:
        return ["model=phold", f"end_time={self.end}",
                *(f"phold.{key}={getattr(self, key)}"
                  for key in ("lps", "events_per_lp", "remote", "lookahead"))]

    def other(self, name: str, command: str) -> Contender:
        for key in ("lps", "events_per_lp", "remote", "lookahead", "end"):
            command = command.replace(f"{{{key}}}", str(getattr(self, key)))
        return Contender(name, ["sh", "-c", command])


PHOLDS = [
    Phold("medium", 4000, 16, 0.25, 0.1, 400, 2.5, 3.5, 4.0),
    Phold("large", 396900, 16, 0.25, 0.1, 2, 15, 25, 30),
    Phold("tight", 1024, 1, 0.5, 0, 20000, 1.2, 1.0, None),
    Phold("ties", 4000, 16, 0.25, 1, 200, 1.5, 2.0, 2.5),
]
MEDIUM = PHOLDS[0]

MODELS: dict[str, list[str]] = {
    "traffic": ["traffic.width=128", "traffic.height=128", "traffic.cars=100000"],
    "dragonfly": ["dragonfly.inject_time=20us"],
    "atm": [],
    "fpga": ["fpga.side=160", "fpga.cycles=40"],
}


def yardstick(bench: Bench, load: Phold) -> Contender:
    program = shlex.quote(str(bench.build / "bench" / "yardstick"))
    return load.other("yardstick", program + " {lps} {events_per_lp} {remote} {lookahead} {end}")


def phold(bench: Bench, load: Phold) -> list[Target]:
    def weft(sync: str, workers: int) -> Contender:
        return bench.weft(f"{sync}, {workers}", *load.settings(), f"sync={sync}",
                          f"workers={workers}")

    base = yardstick(bench, load)
    sequential = weft("sequential", 1)
    one, two = weft("timewarp", 1), weft("timewarp", 2)
    conservative = [weft(sync, 2) for sync in CONSERVATIVE if load.conservative]
    default = bench.weft("default", *load.settings())
    own = [sequential, one, two, *conservative, default]
    others = [load.other(*entry.split("=", 1)) for entry in bench.beside]
    race(f"{load.name} (protocol, workers)", [base, *own, *others], bench.rounds)
    require_one_digest(own)
    targets = [
        Target(f"{load.name}: sequential over the yardstick", sequential.over(base),
               load.sequential),
        Target(f"{load.name}: timewarp on 2 over the yardstick", two.over(base), load.timewarp),
        Target(f"{load.name}: timewarp on 1 over sequential", one.over(sequential), 0.75),
    ]
    if load.conservative:
        targets.append(Target(f"{load.name}: best conservative on 2 over the yardstick",
                              max(each.over(base) for each in conservative), load.conservative))
    if load.name == "large":
        peak = max(value for each in own for value in each.values("peak_memory"))
        best = max([two, *conservative], key=lambda each: each.over(base))
        targets.append(Target("large: default over the best fixed choice", default.over(best),
                              0.95))
        targets.append(Target("large: peak memory in MB", peak / 1e6, 450, at_most=True))
    return targets


def gvt(bench: Bench) -> list[Target]:
    plugins = [bench.weft(name, *MEDIUM.settings(), "workers=2", f"gvt={name}") for name in GVTS]
    race("GVT plugins on medium, 2 workers", plugins, bench.rounds)
    require_one_digest(plugins)
    ratios = [each.over(plugins[0]) for each in plugins]
    return [Target("medium: slowest GVT plugin over the fastest", min(ratios) / max(ratios), 0.8)]


def crowded(bench: Bench) -> list[Target]:
    targets = []
    for sync in ["timewarp", *CONSERVATIVE]:
        pair = [bench.weft(f"{sync}, {workers}", *MEDIUM.settings(), f"sync={sync}",
                           f"workers={workers}") for workers in (2, 8)]
        cores = ",".join(map(str, sorted(os.sched_getaffinity(0))[:2]))
        for each in pair:
            each.command[:0] = ["taskset", "-c", cores]
        race("medium on 2 cores (protocol, workers)", pair, bench.rounds)
        require_one_digest(pair)
        targets.append(Target(f"medium: {sync} on 8 over 2", pair[1].over(pair[0]), 0.5))
    return targets


def mpi(bench: Bench) -> list[Target]:
    if not shutil.which("mpirun") or not (bench.build / "plugins" / "mpi.la").exists():
        print("\nmpi: left out, since this build has no MPI")
        return []
    launcher = ["mpirun", "-np", "2", "--mca", "pml", "ob1", "--mca", "btl", "self,vader",
                "--mca", "oob_tcp_if_include", "lo",
                *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
    base = yardstick(bench, MEDIUM)
    runs = [bench.weft(sync, *MEDIUM.settings(), f"sync={sync}", "workers=1")
            for sync in ("timewarp", "cmb")]
    for each in runs:
        each.command[:0] = launcher
    race("medium in 2 processes of 1 worker", [base, *runs], bench.rounds)
    require_one_digest(runs)
    return [Target("medium: timewarp in 2 processes over the yardstick", runs[0].over(base), 2)]


def model(bench: Bench, name: str) -> list[Target]:
    runs = [bench.weft(sync, *MODELS[name], f"sync={sync}", "workers=2",
                       config=EXAMPLES / f"{name}.cfg")
            for sync in ["sequential", "timewarp", *CONSERVATIVE]]
    race(f"{name}, 2 workers", runs, bench.rounds)
    require_one_digest(runs)
    return [Target(f"{name}: best protocol on 2 over sequential",
                   max(each.over(runs[0]) for each in runs[1:]), 1.5)]


def write_netlist(path: Path, width: int, depth: int = 10) -> None:
    """Rows of XOR gates between inputs and outputs."""
    lines = [".model rows", ".inputs " + " ".join(f"n0_{x}" for x in range(width)),
             ".outputs " + " ".join(f"n{depth}_{x}" for x in range(width))]
    for row in range(depth):
        for x in range(width):
            lines += [f".names n{row}_{x} n{row}_{(x + 1) % width} n{row + 1}_{x}", "01 1", "10 1"]
    path.write_text("\n".join([*lines, ".end\n"]))


def growth(bench: Bench) -> list[Target]:
    """Most pairs are a run and one that is larger in one way."""
    def pair(title: str, common: list[str], small: list[str], big: list[str]) -> list[Contender]:
        runs = [bench.weft(" ".join(own).split("/")[-1][:28], "sync=timewarp", "workers=2", *common,
                           *own)
                for own in (small, big)]
        race(title, runs, bench.rounds)
        return runs

    base = MEDIUM.settings()
    lps = pair("ten times the LPs", [*base, "end_time=4"], ["phold.lps=39690"],
               ["phold.lps=396900"])
    length = pair("ten times the length", base, ["end_time=200"], ["end_time=2000"])
    ties = pair("a million events at each tick", [*base, "phold.lookahead=1", "end_time=12"],
                ["phold.lps=6250"], ["phold.lps=62500"])
    state = pair("64 KiB of state for each LP, on 1 worker",
                 [f"model={bench.build}/bench/.libs/wide.so", "end_time=100", "workers=1"],
                 ["sync=sequential"], ["sync=timewarp"])
    with tempfile.TemporaryDirectory() as folder:
        for width in (2000, 20000):
            write_netlist(Path(folder, f"{width}0.blif"), width)
        blif = pair("a netlist ten times as large", ["model=fpga", "fpga.cycles=10"],
                    [f"fpga.netlist={folder}/20000.blif"], [f"fpga.netlist={folder}/200000.blif"])
    # Twice linear allows for a working set that outgrows the caches.
    return [
        Target("10 times the LPs: rate", lps[1].over(lps[0]), 0.5),
        Target("10 times the LPs: memory", lps[1].over(lps[0], "peak_memory"), 10, True),
        Target("10 times the length: rate", length[1].over(length[0]), 0.9),
        Target("10 times the length: memory", length[1].over(length[0], "peak_memory"), 1.2, True),
        Target("10 times the events at a tick: rate", ties[1].over(ties[0]), 0.5),
        Target("64 KiB of state: timewarp over sequential", state[1].over(state[0]), 0.75),
        Target("10 times the netlist: set-up", blif[1].over(blif[0], "seconds", "setup"), 20, True),
        Target("10 times the netlist: rate", blif[1].over(blif[0]), 0.5),
        Target("10 times the netlist: memory", blif[1].over(blif[0], "peak_memory"), 10, True),
    ]


def statistics(bench: Bench) -> list[Target]:
    def counting(name: str, *settings: str) -> Contender:
        return bench.weft(name, f"model={bench.build}/bench/.libs/counting.so", "sync=sequential",
                          *settings)

    uses = ["counter", "nothing", "histogram", "tally", "level", "tallies", "levels"]
    runs = [counting(use, f"counting.use={use}", "end_time=10000") for use in uses]
    race("one statistic in each event", runs, bench.rounds)
    sizes = [counting(f"{lps} entries", "counting.use=tallies", f"counting.lps={lps}", "end_time=5")
             for lps in (100000, 1000000)]
    race("an array of tallies", sizes, bench.rounds)
    sampled = [bench.weft(f"sample_every={every}", *MEDIUM.settings(), f"sample_every={every}")
               for every in ("never", 1, 0.0001)]
    race("medium with series", sampled, bench.rounds)
    return [
        Target("slowest statistic over a counter: rate",
               min(each.over(runs[0]) for each in runs), 0.7),
        Target("10 times the entries: rate", sizes[1].over(sizes[0]), 0.5),
        Target("10 times the entries: memory", sizes[1].over(sizes[0], "peak_memory"), 10, True),
        Target("medium: 400 samples over none", sampled[1].over(sampled[0]), 0.9),
    ]


SUITES: dict[str, Callable[[Bench], list[Target]]] = {
    **{load.name: partial(phold, load=load) for load in PHOLDS},
    "gvt": gvt,
    "crowded": crowded,
    "mpi": mpi,
    **{name: partial(model, name=name) for name in MODELS},
    "growth": growth,
    "statistics": statistics,
    **tuned.SUITES,
}
