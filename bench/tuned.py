"""The default run, which tunes itself, beside fixed choices."""
import shlex
import subprocess
import sys
from dataclasses import dataclass
from functools import partial
from typing import Callable, Optional

from measure import CONSERVATIVE, EXAMPLES, Bench, Contender, Target, race, require_one_digest

OF_BEST, OF_SEQUENTIAL, OF_SEQUENTIAL_IF_UNEVEN = 0.9, 0.85, 1.6


@dataclass
class Load:
    """Each takes about 2 s or more under `sequential`."""

    example: Optional[str]
    settings: str
    of_best: float = OF_BEST
    of_sequential: float = OF_SEQUENTIAL
    cyclic: bool = False  # whether that partition is a likely fixed choice

    def weft(self, bench: Bench, name: str, *more: str) -> Contender:
        config = EXAMPLES / f"{self.example}.cfg" if self.example else None
        model = [] if config else [f"model={bench.build}/bench/.libs/shifting.so"]
        return bench.weft(name, *model, *shlex.split(self.settings), *more, config=config)


def tiny(lps: int, end: int) -> Load:
    return Load("phold", f"phold.lps={lps} phold.events_per_lp=1 phold.remote=0.9 end_time={end}")


def uneven(shape: str, load: str, end: int) -> Load:
    return Load(None, f"shifting.shape={shape} shifting.load={load} shifting.work=4000 "
                      f"shifting.period=50 end_time={end}",
                of_sequential=OF_SEQUENTIAL_IF_UNEVEN, cyclic=True)


def phases(shape: str) -> Load:
    return Load(None, f"shifting.shape={shape} shifting.load=phases shifting.period=15 "
                      "shifting.pause=200000 end_time=600045", of_best=1)


LOADS = {
    "phold": Load("phold", "end_time=800"),
    "atm": Load("atm", "end_time=1.8s"),
    "dragonfly": Load("dragonfly", "dragonfly.inject_time=120us"),
    "fpga": Load("fpga", "fpga.cycles=3000"),
    "traffic": Load("traffic", "traffic.cars=200000 traffic.period=3h"),
    "128": tiny(128, 400000),
    "16": tiny(16, 2400000),
    "work": Load("phold", "phold.imbalance=work phold.work=200ns end_time=70", cyclic=True),
    "stretch": uneven("ring", "stretch", 100),
    "scattered": uneven("grid", "scattered", 120),
    "ramp": uneven("all", "ramp", 50),
    "moving": uneven("ring", "moving", 100),
    "moving-grid": uneven("grid", "moving", 100),
    "jumping": uneven("all", "jumping", 100),
    "phases": phases("ring"),
    "phases-all": phases("all"),
}
SHORT = {"phold": "end_time=10", "atm": "end_time=30ms", "dragonfly": "", "fpga": "", "traffic": ""}


def against_fixed(bench: Bench, name: str, load: Load) -> list[Target]:
    sequential = load.weft(bench, "sequential", "sync=sequential")
    default = load.weft(bench, "default")
    fixed = [load.weft(bench, sync, f"sync={sync}") for sync in ["timewarp", *CONSERVATIVE]]
    if load.cyclic:
        fixed.append(load.weft(bench, "ctw, cyclic", "sync=ctw", "partition=cyclic"))
    race(name, [sequential, default, *fixed], bench.rounds)
    require_one_digest([sequential, default, *fixed])
    return [
        Target(f"{name}: default over the best fixed choice",
               min(default.over(each) for each in [sequential, *fixed]), load.of_best),
        Target(f"{name}: default over sequential", default.over(sequential), load.of_sequential),
    ]


def netlist(bench: Bench) -> list[Target]:
    if not bench.netlist:
        print("\nauto-netlist: left out, since there is no --netlist")
        return []
    load = Load("fpga", f"fpga.cycles=5000 {shlex.quote(f'fpga.netlist={bench.netlist}')}")
    return against_fixed(bench, bench.netlist.name, load)


def against_sequential(bench: Bench, name: str, load: Load, rounds: int) -> Target:
    pair = [load.weft(bench, "sequential", "sync=sequential"), load.weft(bench, "default")]
    race(name, pair, rounds)
    require_one_digest(pair)
    return Target(f"{name}: default over sequential", pair[1].over(pair[0]), OF_SEQUENTIAL)


def short(bench: Bench) -> list[Target]:
    loads = {name: Load(name, settings) for name, settings in SHORT.items()}
    loads.update({f"16 LPs to {end}": tiny(16, end) for end in (10000, 50000, 250000)})
    return [against_sequential(bench, f"short {name}", load, 5 * bench.rounds)
            for name, load in loads.items()]


def neighbour(bench: Bench) -> list[Target]:
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            return [against_sequential(bench, f"{name} beside a busy program", LOADS[name],
                                       bench.rounds) for name in ("atm", "phold", "fpga")]
        finally:
            busy.kill()


SUITES: dict[str, Callable[[Bench], list[Target]]] = {
    **{f"auto-{name}": partial(against_fixed, name=name, load=load)
       for name, load in LOADS.items()},
    "auto-netlist": netlist,
    "auto-short": short,
    "auto-neighbour": neighbour,
}
