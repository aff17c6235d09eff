#!/usr/bin/env python3
"""Measures Weft against its speed targets. Run it on a machine that does nothing else."""
import argparse
from pathlib import Path

from measure import Bench
from suites import SUITES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE",
                        help=f"any of {', '.join(SUITES)}; all by default")
    parser.add_argument("--build", type=Path, default=Path("build"), help="the build folder")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each command")
    parser.add_argument(
        "--beside", action="append", default=[], metavar="NAME=COMMAND",
        help="also time this shell command on each PHOLD workload; {lps}, {events_per_lp}, "
             "{remote}, {lookahead} and {end} are filled in, and it prints {\"rate\": EVENTS/S}")
    parser.add_argument("--netlist", type=Path, help="a BLIF file for the suite auto-netlist")
    options = parser.parse_args()
    for name in options.suites:
        if name not in SUITES:
            parser.error(f"there is no suite {name!r}")
    if options.rounds < 1 or any("=" not in entry for entry in options.beside):
        parser.error("--rounds is at least 1, and --beside is NAME=COMMAND")

    bench = Bench(options.build.resolve(), options.rounds, options.beside, options.netlist)
    targets = [target for name in options.suites or SUITES for target in SUITES[name](bench)]
    print("\n" + "\n".join(map(str, targets)))
    print(f"{sum(target.met for target in targets)} of {len(targets)} targets met")


if __name__ == "__main__":
    main()
