"""Runs the benchmark. bench/run sets up the environment that this needs."""

import argparse
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pddsolve as pdd

from . import output, plots, report
from .cases import CASES, Case
from .comparison import compare
from .figures import Comparison, SweepPoint
from .flags import parser
from .lineup import lineup
from .ours import Pdd
from .sweep import sweep

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("PDD_BUILD", "build")
CACHE = ROOT / ".cache/peers"
BEGAN = time.monotonic()


def announce(step: str) -> None:
    print(f"[{time.monotonic() - BEGAN:4.0f} s] {step}", file=sys.stderr, flush=True)


def run_sweep(cases: list[Case], flags: argparse.Namespace, setting: dict[str, str]) -> Path:
    """The files are written after each case, so an interrupted run keeps what it has."""
    points: list[SweepPoint] = []
    for case in cases:
        announce(case.name)
        points += sweep(case, flags.backend, flags.seed, flags.budget, flags.rounds)
        stem, plot = flags.output / f"sweep-{flags.backend}", plots.sweep_plot(points, setting["back end"])
        path = output.write(stem, "pdd by batch size", setting, points, report.sweep_sections(points), plot)
    return path


def run_peers(cases: list[Case], flags: argparse.Namespace, setting: dict[str, str]) -> Path:
    setting = setting | {"peers": output.peer_versions()}
    done: list[Comparison] = []
    for case in cases:
        announce(case.name)
        batch = case.batch(flags.seed)
        done.append(
            compare(case, batch, lineup(batch, flags.peers, BUILD, CACHE), flags.budget, flags.rounds)
        )
        sections, plot = report.comparison_sections(done), plots.comparison_plot(done)
        path = output.write(flags.output / "peers", "pdd beside its peers", setting, done, sections, plot)
    if flags.only is None:
        announce("the engine")
        all_cores = {name: value for name, value in os.environ.items() if name != "OMP_NUM_THREADS"}
        tables = subprocess.check_output([BUILD / "bench/bench_engine"], env=all_cores, text=True)
        with path.open("a", encoding="utf-8") as stream:
            stream.write(f"\n{tables}")
    return path


def main() -> int:
    command_line = parser()
    flags = command_line.parse_args()
    flags.output = flags.output or BUILD / "bench/results"
    cases = [case for case in CASES if (flags.only or "") in case.name]
    if not cases:
        command_line.error(
            f"no case contains '{flags.only}'; there are:\n" + "\n".join(c.name for c in CASES)
        )
    try:
        setting = {
            "command": shlex.join(["bench/run", *sys.argv[1:]]),
            "processor": output.processor(),
            "back end": Pdd(cases[0].batch(flags.seed, 1), flags.backend).description,
        }
        flags.output.mkdir(parents=True, exist_ok=True)
        path = (run_sweep if flags.sweep or flags.backend == "cuda" else run_peers)(cases, flags, setting)
    except (pdd.DeviceError, OSError, subprocess.CalledProcessError) as error:
        print(f"bench/run: {error}", file=sys.stderr)
        return 3
    except KeyboardInterrupt:
        print(f"bench/run: interrupted; the finished cases are in {flags.output}", file=sys.stderr)
        return 130
    print(path.read_text(encoding="utf-8"))
    announce(f"wrote {path}, with .json and .svg")
    return 0


if __name__ == "__main__":
    sys.exit(main())
