"""Monte Carlo sweeps and their draws."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Data, native_inputs
from ._model import Model
from ._native import UsageError
from ._options import option_words, split_keywords
from ._progress import Progress, reporter


def _whole(name: str, value: float) -> int:
    if not (value >= 0 and value % 1 == 0):
        raise UsageError(f"{name} is {value}; it must be a whole number, 0 or more")
    return int(value)


@dataclass(frozen=True)
class Trials:
    """The trials numbered `first` to `first + count - 1`, for a generator to draw.

    Its numbers depend on the seed, the trial and the stream alone, so they are common to all points, and the
    table does not depend on how the trials are split. Use one stream for each independent array.
    """

    seed: int
    first: int
    count: int

    def normal(self, *shape: int, stream: int = 0) -> NDArray[np.float64]:
        """Standard normal entries, of shape (count, *shape)."""
        return _native.gaussian(_native.Trials(self.seed, self.first, self.count), False, shape, stream)

    def complex_normal(self, *shape: int, stream: int = 0) -> NDArray[np.complex128]:
        """Circular normal entries of variance 1, of shape (count, *shape): a Rayleigh channel."""
        return _native.gaussian(_native.Trials(self.seed, self.first, self.count), True, shape, stream)


class SweepInterrupted(KeyboardInterrupt):
    """Ctrl-C was pressed during a sweep. `rows` is the table of the trials that were done."""

    def __init__(self, rows: list[dict[str, Any]]) -> None:
        super().__init__("the sweep was interrupted; its table so far is in this exception's `rows`")
        self.rows = rows


def _settings(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {name.removesuffix("_"): value for name, value in keywords.items()}


def _rows(batch: Any, rows: slice) -> Any:
    return (batch if hasattr(batch, "__getitem__") else np.from_dlpack(batch))[rows]


def _with_whole_numbers(point: Mapping[str, float]) -> dict[str, float]:
    """So that a size can be used as one."""
    return {name: int(value) if value.is_integer() else value for name, value in point.items()}


def _row(row: _native.SweepRow, axes: Iterable[str], keep_trials: bool) -> dict[str, Any]:
    cells = row.cells()
    cells = _with_whole_numbers({name: cells.pop(name) for name in axes}) | cells
    if keep_trials:
        cells["values"], cells["statuses"] = row.kept_trials()
    return cells


def _model_maker(model: Model | Callable[..., Model]) -> Callable[[Mapping[str, float]], _native.Model]:
    def make(point: Mapping[str, float]) -> _native.Model:
        made = model(**_with_whole_numbers(point)) if callable(model) else model
        if not isinstance(made, Model):
            raise TypeError(f"expected a problem's name or a Model, not {type(made).__name__}")
        return made._model

    return make


def generate(
    problem: str,
    /,
    *,
    trials: int = 1000,
    first_trial: int = 0,
    seed: int = 0,
    threads: int = 0,
    **settings: Any,
) -> dict[str, Any]:
    """The inputs that a sweep with these settings solves, and any planted signals as `planted_<variable>`.

    `multicast(**generate("multicast", users=4, antennas=8, snr_db=10))` solves them.
    """
    numbers = _whole("seed", seed), _whole("first_trial", first_trial), _whole("trials", trials)
    given = _settings(settings)
    drawn = _native.generate(
        problem.replace("_", "-"), native_inputs(given), _native.Trials(*numbers), threads
    )
    for name, value in drawn.items():
        if value is None or isinstance(value, slice):
            drawn[name] = given[name] if value is None else _rows(given[name], value)
    return drawn


def sweep(
    problem: str | Model | Callable[..., Model],
    grid: Mapping[str, Iterable[float]] | None = None,
    /,
    *,
    draw: Callable[..., Mapping[str, Data]] | None = None,
    trials: int | None = None,
    baselines: Sequence[str] = (),
    measure: str = "objective",
    unconverged: Literal["include", "exclude", "zero"] = "include",
    half_width: float | None = None,
    keep_trials: bool = False,
    progress: Progress = False,
    **settings_and_options: Any,
) -> list[dict[str, Any]]:
    """Solves random instances at each point of a grid, and returns a row for each point and method.

        sweep("multicast", {"snr_db": range(0, 31, 5)}, antennas=8, users=8, groups=4, baselines=["zf"])

    Rows have the columns of `pdd sweep`, and `pandas.DataFrame` takes them as they are.

    Args:
        problem: A built-in problem's name, a `Model`, or a function of a point's keywords that makes one.
        grid: The values of each axis. Every combination is a point.
        draw: For a model, `draw(trials, **point)` returns the inputs of some `Trials`, batch axis first.
        trials: For each point. The default is 1000, or the batch size of given inputs.
        baselines: Other methods to run on the same draws, such as "zf", "wmmse" or "penalty".
        measure: The real scalar of the results to average, or "error" for a planted signal.
        unconverged: Whether a trial that did not converge counts with its value, not at all, or as 0.
        half_width: Ends a point after 100, 200, 400, ... trials if each 95% interval is this narrow.
        keep_trials: Adds the arrays "values" and "statuses" to each row.
        progress: True for a bar, or a function of (finished, total).
        settings_and_options: A built-in problem's sizes, channel model and inputs, and any of `options()`.

    Raises:
        SweepInterrupted: Ctrl-C was pressed. It holds the table so far.
    """
    axes = [(name, [float(value) for value in values]) for name, values in _settings(grid or {}).items()]
    names = baselines.split(",") if isinstance(baselines, str) else list(baselines)
    count = None if trials is None else _whole("trials", trials)
    plan = _native.Sweep(axes, count, names, measure, unconverged, half_width, bool(keep_trials))

    with reporter(progress) as report:
        if isinstance(problem, str) and draw is None:
            name = problem.replace("_", "-")
            settings, options = split_keywords(_settings(settings_and_options), _native.setting_names(name))
            outcome = _native.sweep_problem(
                name, native_inputs(settings), plan, option_words(options), report
            )
        elif not isinstance(problem, str) and draw is not None:

            def draw_inputs(point: Mapping[str, float], seed: int, first: int, count: int) -> _native.Inputs:
                return native_inputs(draw(Trials(seed, first, count), **_with_whole_numbers(point)))

            words = option_words(settings_and_options)
            outcome = _native.sweep_model(_model_maker(problem), draw_inputs, plan, words, report)
        else:
            raise UsageError(
                "a model needs `draw`, and a built-in problem takes none; see prepare() for its model"
            )

    native_rows, interrupted = outcome
    rows = [_row(row, dict(axes), keep_trials) for row in native_rows]
    if interrupted:
        raise SweepInterrupted(rows)
    return rows
