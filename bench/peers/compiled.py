"""A program's values and exact derivatives as machine code, under the names that CasADi's solvers call."""

import functools
import hashlib
import re
import subprocess
from collections.abc import Callable
from pathlib import Path

import casadi as ca

from .program import Program
from .symbolic import Function, Real

COMPILER = "gcc", "-O3", "-march=native", "-ffast-math", "-fno-semantic-interposition"
GEMM = Path(__file__).with_name("gemm.h")


@functools.cache
def _toolchain() -> str:
    """The compiler, its flags, and what `native` means on this processor."""
    words = [*COMPILER, "-Q", "--help=target", "--version"]
    return " ".join(words) + subprocess.check_output(words, text=True) + GEMM.read_text()


def _load(functions: list[Function], cache: Path) -> dict[str, Function]:
    generator = ca.CodeGenerator("functions")
    for function in functions:
        generator.add(function)
    # Every argument is always given. A test before each read would triple the time of compiling.
    source = re.sub(r"arg\[\d+\]\? (arg\[\d+\]\[\d+\]) : 0", r"\1", generator.dump())
    library = cache / f"{hashlib.sha256((_toolchain() + source).encode()).hexdigest()[:20]}.so"
    if not library.exists():
        cache.mkdir(parents=True, exist_ok=True)
        partial = library.with_suffix(".partial")
        # Linked with -ffast-math, a library would switch off subnormal numbers for the whole process.
        subprocess.run(
            [*COMPILER, "-fPIC", "-include", GEMM, "-c", "-xc", "-", "-o", partial.with_suffix(".o")],
            input=source,
            text=True,
            check=True,
        )
        subprocess.run([COMPILER[0], "-shared", partial.with_suffix(".o"), "-lm", "-o", partial], check=True)
        partial.with_suffix(".o").unlink()
        partial.rename(library)
    return {f.name(): ca.external(f.name(), str(library)) for f in functions}


def _for_each_axis(column: Callable[[Real], Real], size: int, inputs: list[Real]) -> Real:
    """The matrix of column(e_i). As a loop it compiles in the time of one column."""
    axis = ca.MX.sym("axis", size)
    if size == 0:
        return ca.MX(column(axis).numel(), 0)
    loop = ca.Function("column", [axis, *inputs], [ca.densify(column(axis))]).map(size)
    return loop(ca.densify(ca.DM.eye(size)), *inputs)


def _function(name: str, inputs: dict[str, Real], outputs: dict[str, Real]) -> Function:
    values = [v if name == "nlp_hess_l" else ca.densify(v) for v in outputs.values()]
    return ca.Function(name, list(inputs.values()), values, list(inputs), list(outputs), {"cse": True})


def first_order(program: Program, cache: Path) -> dict[str, Function]:
    """What alpaqa, SLSQP and Ipopt call. ψ is alpaqa's augmented Lagrangian."""
    x, p, f, g = program.x, program.p, program.objective, program.constraints
    y, sigma, low, high = (ca.MX.sym(name, g.numel()) for name in ("y", "sigma", "zl", "zu"))
    shifted = g + y / sigma
    excess = shifted - ca.fmax(low, ca.fmin(shifted, high))
    psi = f + ca.dot(sigma * excess, excess) / 2
    gradient = ca.gradient(f, x)
    jacobian = _for_each_axis(lambda axis: ca.gradient(ca.dot(axis, g), x), g.numel(), [x, p]).T
    point = {"x": x, "p": p}
    penalised = point | {"y": y, "sigma": sigma, "zl": low, "zu": high}
    functions = [
        _function("nlp_f", point, {"f": f}),
        _function("nlp_g", point, {"g": g}),
        _function("nlp_grad_f", point, {"f": f, "grad_f_x": gradient}),
        _function("nlp_jac_g", point, {"g": g, "jac_g_x": jacobian}),
        _function("nlp_psi", penalised, {"psi": psi, "y_hat": sigma * excess}),
        _function("nlp_grad_psi", penalised, {"psi": psi, "grad_psi": ca.gradient(psi, x)}),
        _function("nlp_grad_L", point | {"y": y}, {"grad_L": ca.gradient(f + ca.dot(y, g), x)}),
    ]
    return _load(functions, cache)


def second_order(program: Program, cache: Path) -> dict[str, Function]:
    """The Hessian of Ipopt's Lagrangian."""
    x, p, g = program.x, program.p, program.constraints
    inputs = {"x": x, "p": p, "lam_f": ca.MX.sym("lam_f"), "lam_g": ca.MX.sym("lam_g", g.numel())}
    gradient = ca.gradient(inputs["lam_f"] * program.objective + ca.dot(inputs["lam_g"], g), x)
    hessian = _for_each_axis(lambda axis: ca.jtimes(gradient, x, axis), x.numel(), list(inputs.values()))
    return _load([_function("nlp_hess_l", inputs, {"triu_hess_gamma_x_x": ca.triu(hessian)})], cache)
