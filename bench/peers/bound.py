"""Calls of CasADi functions at the least cost."""

from .arrays import Array
from .symbolic import Function


class Bound:
    """A function tied to NumPy arrays by the names of its inputs and outputs. A call converts nothing."""

    def __init__(self, function: Function, **arrays: Array) -> None:
        self._buffer, self.call = function.buffer()
        self.call.keeps_alive = function, self._buffer, arrays  # it holds bare pointers to them
        for name, array in arrays.items():
            memory = memoryview(array.reshape(-1, order="A").data)
            if name in function.name_in():
                self._buffer.set_arg(function.index_in(name), memory)
            else:
                self._buffer.set_res(function.index_out(name), memory)

    def succeeded(self) -> bool:
        return bool(self._buffer.stats()["success"])
