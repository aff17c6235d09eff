"""What the experiments share: their options, running weft, and tables in Markdown."""

from __future__ import annotations

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable, Dict, Iterable, List, Mapping, Sequence

Json = Dict[str, Any]
Settings = Mapping[str, object]
Table = List[List[str]]  # the first row holds the titles

ROOT = Path(__file__).resolve().parents[2]

# Workers of one speed on one thread. An event takes 50 ns of the virtual clock.
SCHEDULED: Settings = {
    "schedule.seed": 1,
    "schedule.delay": "2us",
    "schedule.control_delay": "2us",
    "schedule.stall": "5us",
    "schedule.batch": 32,
    "schedule.skew": 1,
}


class Lab:
    def __init__(self, purpose: str) -> None:
        parser = argparse.ArgumentParser(description=purpose)
        built = ROOT / "build" / "weft"
        add = parser.add_argument
        add("--weft", default=str(built) if built.exists() else "weft", help="the program to run")
        add("--large", action="store_true", help="ten times the work, and more workers")
        add("--only", choices=["timed", "simulated"], help="only the tables of one kind")
        add("--set", action="append", default=[], metavar="KEY=VALUE", help="for every simulation")
        add("--keep", type=Path, metavar="FOLDER", help="save each result, for weft report")
        add("--refresh", type=Path, metavar="PAGE", help="also replace the tables in this page")
        self.options = parser.parse_args()
        if not shutil.which(self.options.weft):
            parser.error(f"cannot run {self.options.weft}; build it, or name it with --weft")
        if self.options.refresh and not self.options.refresh.is_file():
            parser.error(f"{self.options.refresh} is no file")
        self.large: bool = self.options.large
        self.scale = 10 if self.large else 1
        self.repeat = 5 if self.large else 3
        self._table = ""
        self._results = 0

    def weft(self, *words: object) -> Json:
        command = [self.options.weft, *map(str, words), "--json", "--quiet"]
        done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
        if done.returncode:
            sys.exit(f"{self._table}: weft {words[0]} ended with status {done.returncode}")
        self._results += 1
        if self.options.keep:
            self.options.keep.mkdir(parents=True, exist_ok=True)
            path = self.options.keep / f"{self._table}-{self._results}.json"
            path.write_text(done.stdout, encoding="utf-8")
        result: Json = json.loads(done.stdout)
        return result

    def sweep(
        self, settings: Settings, grid: Mapping[str, Iterable[object]] | None = None
    ) -> list[Json]:
        """The medians at each point. A scheduled run comes out the same every time."""
        words = [f"--set={key}={value}" for key, value in settings.items()]
        words += [f"--set={setting}" for setting in self.options.set]
        words += [
            f"--vary={key}={','.join(map(str, values))}" for key, values in (grid or {}).items()
        ]
        study = self.weft(
            "sweep", *words, "--repeat", 1 if "schedule.seed" in settings else self.repeat
        )
        for skipped in study["skipped"]:
            sys.exit(f"{self._table}: {skipped['config']} was skipped: {skipped['reason']}")
        medians = [point["median"] for point in study["points"]]
        if not all(median["events.committed"] for median in medians):
            sys.exit(f"{self._table}: a run committed no event, so its rates mean nothing")
        return medians

    def measure(self, settings: Settings) -> Json:
        return self.sweep(settings)[0]

    def show(self, name: str, kind: str, make: Callable[[Lab], Table]) -> None:
        """Prints a table under the comment that marks its place in the page."""
        if self.options.only not in (None, kind):
            return
        self._table, self._results = name, 0
        mark = f"<!-- {name}, {kind} -->\n"
        text = mark + markdown(make(self))
        print(text, flush=True)
        if self.options.refresh:
            page = self.options.refresh.read_text(encoding="utf-8")
            page, found = re.subn(re.escape(mark) + r"(\|.*\n)*", lambda _: text, page)
            if not found:
                sys.exit(f"{self.options.refresh} has no line {mark}")
            self.options.refresh.write_text(page, encoding="utf-8")


def markdown(table: Table) -> str:
    rule = ["---"] + ["--:"] * (len(table[0]) - 1)
    return "".join(f"| {' | '.join(row)} |\n" for row in [table[0], rule, *table[1:]])


def percent(share: float) -> str:
    return f"{100 * share:.1f}%"


def millions(point: Json) -> str:
    return f"{point['rate'] / 1e6:.1f}"


def joined(cells: Sequence[str]) -> str:
    return " / ".join(cells)


def main(purpose: str, tables: Iterable[tuple[str, str, Callable[[Lab], Table]]]) -> None:
    try:
        lab = Lab(purpose)
        for name, kind, make in tables:
            lab.show(name, kind, make)
    except KeyboardInterrupt:
        sys.exit(130)
