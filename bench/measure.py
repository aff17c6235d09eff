"""Times commands in turn, so that a noisy machine slows them all alike."""
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional

TIME_LIMIT_SECONDS = 1800
EXAMPLES = Path(__file__).resolve().parent.parent / "etc"
CONSERVATIVE = ["cmb", "ctw", "accumulation"]


@dataclass
class Contender:
    """A command that prints a JSON object with a `rate`, in events a second."""

    name: str
    command: list[str]
    results: list[dict[str, Any]] = field(default_factory=list)

    def run(self) -> None:
        done = subprocess.run(self.command, capture_output=True, text=True, check=False,
                              stdin=subprocess.DEVNULL, timeout=TIME_LIMIT_SECONDS)
        try:
            result = json.loads(done.stdout)
            result["rate"] = float(result["rate"])
        except (ValueError, KeyError, TypeError):
            sys.exit(f"bench: {self.name} printed no JSON object with a rate "
                     f"(status {done.returncode}): {done.stderr.strip()}")
        self.results.append(result)

    def values(self, *path: str) -> list[float]:
        found: list[Any] = self.results
        for key in path:
            found = [item[key] for item in found if key in item]
        return [float(item) for item in found]

    def median(self, *path: str) -> Optional[float]:
        values = self.values(*path)
        return statistics.median(values) if values else None

    def ratios(self, other: "Contender", *path: str) -> list[float]:
        """Round by round; of the rates unless a path is given."""
        path = path or ("rate",)
        return [a / b for a, b in zip(self.values(*path), other.values(*path))]

    def over(self, other: "Contender", *path: str) -> float:
        return statistics.median(self.ratios(other, *path))


@dataclass
class Bench:
    build: Path
    rounds: int
    beside: list[str]  # NAME=COMMAND
    netlist: Optional[Path]

    def weft(self, name: str, *settings: str, config: Optional[Path] = None) -> Contender:
        command = [str(self.build / "weft"), "run", *([str(config)] if config else []), "--json"]
        for setting in settings:
            command += ["--set", setting]
        return Contender(name, command)


def race(title: str, contenders: list[Contender], rounds: int) -> None:
    """Prints a table of medians, with ratios to the first contender."""
    for _ in range(rounds):
        for contender in contenders:
            contender.run()
    print(f"\n{title}\n{'':28} {'M events/s':>10} {'ratio':>7} {'spread':>15} {'MB':>6}")
    for contender in contenders:
        ratios = contender.ratios(contenders[0])
        memory = contender.median("peak_memory")
        print(f"{contender.name:28} {(contender.median('rate') or 0) / 1e6:10.2f} "
              f"{statistics.median(ratios):7.2f} {f'{min(ratios):.2f} to {max(ratios):.2f}':>15} "
              f"{f'{memory / 1e6:.0f}' if memory else '':>6}", flush=True)


def require_one_digest(contenders: list[Contender]) -> None:
    digests = {result["digest"] for contender in contenders for result in contender.results
               if "digest" in result}
    if len(digests) > 1:
        sys.exit(f"bench: the digests differ: {', '.join(sorted(digests))}")


@dataclass
class Target:
    what: str
    measured: float
    bound: float
    at_most: bool = False

    @property
    def met(self) -> bool:
        return self.measured <= self.bound if self.at_most else self.measured >= self.bound

    def __str__(self) -> str:
        return (f"{'met' if self.met else 'MISSED':7} {self.what:62} {self.measured:7.2f}  "
                f"{'at most' if self.at_most else 'at least'} {self.bound:g}")
