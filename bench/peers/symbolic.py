"""Complex matrices of CasADi expressions, and the small dense algebra that the formulations need."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import casadi as ca

Real = Any  # a matrix of SX or MX expressions
Function = Any  # of CasADi


def _product(a: Real, b: Real) -> Real:
    """An MX product is marked for BLAS, for which compiled.py supplies an inlined kernel."""
    return ca.mtimes(a, b, "classic") if isinstance(a, ca.MX) else a @ b


@dataclass(frozen=True)
class Complex:
    re: Real
    im: Real

    def __add__(self, other: Complex) -> Complex:
        return Complex(self.re + other.re, self.im + other.im)

    def __sub__(self, other: Complex) -> Complex:
        return Complex(self.re - other.re, self.im - other.im)

    def __mul__(self, other: Complex | Real) -> Complex:
        if not isinstance(other, Complex):
            return Complex(self.re * other, self.im * other)
        return Complex(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __matmul__(self, other: Complex) -> Complex:
        a, b, c, d = self.re, self.im, other.re, other.im
        return Complex(_product(a, c) - _product(b, d), _product(a, d) + _product(b, c))

    def __getitem__(self, index: Any) -> Complex:
        return Complex(self.re[index], self.im[index])

    def __setitem__(self, index: Any, value: Complex) -> None:
        self.re[index], self.im[index] = value.re, value.im

    def map(self, function: Callable[[Real], Real]) -> Complex:
        return Complex(function(self.re), function(self.im))

    @property
    def H(self) -> Complex:
        return Complex(self.re.T, -self.im.T)

    def abs2(self) -> Real:
        return self.re**2 + self.im**2

    def power(self) -> Real:
        return ca.sumsqr(self.re) + ca.sumsqr(self.im)

    def unit(self) -> Complex:
        reciprocal = 1 / ca.sqrt(self.power())
        return self.map(lambda part: part * reciprocal)

    def hermitian(self) -> Complex:
        """The Hermitian matrix with this lower triangle, so that the upper one is never computed."""
        below = ca.tril(self.im, False)
        return Complex(ca.tril2symm(ca.tril(self.re)), below - below.T)

    def plus_identity(self, factor: float = 1) -> Complex:
        return Complex(self.re + factor * ca.DM.eye(self.re.size1()), self.im)


def inverse_cholesky(A: Complex) -> Complex:
    """L⁻¹ for A = L Lᴴ, in SX. It reads only the lower triangle, so the rest of A is never computed."""
    size = A.re.size1()
    L, inverse = (Complex(ca.SX(size, size), ca.SX(size, size)) for _ in range(2))
    for j in range(size):
        reciprocal = 1 / ca.sqrt(A.re[j, j] - L[j, :].power())
        for i in range(j + 1, size):
            L[i, j] = (A[i, j] - L[i, :] @ L[j, :].H) * reciprocal
        inverse[j, :] = (L[j, :] @ inverse) * -reciprocal
        inverse.re[j, j] = reciprocal
    return inverse


def in_scalars(function: Callable[..., Real], *arguments: Complex | Real) -> Real:
    """Calls `function` on SX twins of its MX arguments. It compiles to straight-line code."""
    given: list[Real] = []
    twins: list[Real] = []

    def twin(part: Real) -> Real:
        given.append(part)
        twins.append(ca.SX.sym("s", *part.shape))
        return twins[-1]

    value = function(*(a.map(twin) if isinstance(a, Complex) else twin(a) for a in arguments))
    return ca.Function("scalars", twins, [value], {"cse": True})(*given)
