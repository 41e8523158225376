"""The files of a run: NAME.md, NAME.json and NAME.svg."""

import contextlib
import dataclasses
import importlib.metadata
import json
import platform
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from matplotlib.figure import Figure

from .figures import Comparison, SweepPoint

FORMAT_VERSION = 1


def processor() -> str:
    with contextlib.suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.machine()


def _versions() -> Iterator[str]:
    for package in "casadi", "scipy", "cvxpy", "clarabel":
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            yield f"{package} {importlib.metadata.version(package)}"


def peer_versions() -> str:
    return ", ".join(_versions())


def write(
    stem: Path,
    title: str,
    setting: Mapping[str, str],
    figures: Sequence[Comparison] | Sequence[SweepPoint],
    sections: Iterable[str],
    plot: Figure,
) -> Path:
    """`setting` says how and where the figures were measured. Returns the path of the report."""
    stem.parent.mkdir(parents=True, exist_ok=True)
    raw = {"version": FORMAT_VERSION, "setting": setting, "figures": [dataclasses.asdict(f) for f in figures]}
    stem.with_suffix(".json").write_text(json.dumps(raw, indent=1) + "\n", encoding="utf-8")
    plot.savefig(stem.with_suffix(".svg"), metadata={"Date": None})
    facts = "\n".join(f"- {name}: {value}" for name, value in setting.items())
    report = stem.with_suffix(".md")
    parts = f"# {title}", facts, f"![{title}]({stem.name}.svg)", *sections
    report.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    return report
