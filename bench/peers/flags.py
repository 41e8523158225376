"""The command line. It needs only the standard library, so bench/run checks it before building anything."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path

PEERS = "ipopt", "alpaqa", "slsqp", "clarabel", "wmmse"


def _at_least(least: float, convert: Callable[[str], float]) -> Callable[[str], float]:
    def number(text: str) -> float:
        if not least <= (value := convert(text)) < math.inf:
            raise argparse.ArgumentTypeError(f"{text} is not a finite number of at least {least}")
        return value

    return number


def _peers(text: str) -> list[str]:
    names = text.lower().split(",")
    if unknown := [name for name in names if name not in PEERS]:
        raise argparse.ArgumentTypeError(f"there is no peer '{unknown[0]}'; there are {', '.join(PEERS)}")
    return names


def parser() -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(
        prog="bench/run", description="Runs pdd beside other solvers. docs/peers.md gives the method."
    )
    add = flags.add_argument
    add("--only", metavar="TEXT", help="the cases whose names contain TEXT")
    add("--peers", type=_peers, default=PEERS, metavar="A,B", help=f"some of {','.join(PEERS)}")
    add("--budget", type=_at_least(0, float), default=3, metavar="S", help="seconds a peer and case (3)")
    add("--rounds", type=_at_least(1, int), default=4, metavar="N", help="timed rounds; the best counts (4)")
    add("--seed", type=_at_least(0, int), default=1, metavar="N", help="of the instances (1)")
    add("--sweep", action="store_true", help="sweep pdd's batch size and precision, without peers")
    add("--backend", choices=("cpu", "cuda"), default="cpu", help="cuda implies --sweep")
    add("-o", "--output", type=Path, metavar="FOLDER", help="for the results (build/bench/results)")
    return flags


if __name__ == "__main__":
    parser().parse_args()
