"""NumPy code compiled for many members at once, where llvmlite is installed.

The function is run once on arrays whose entries are names of LLVM registers, so that each operation
writes an instruction in place of computing. One register holds a number for each of several
members. The plain and the compiled solver are thus the same code.
"""

from __future__ import annotations

import ctypes
import math
import struct
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ecoepi.numerics.logarithms import Floats

LANES = 8
_REAL, _WHOLE, _TRUTH = (f"<{LANES} x {kind}>" for kind in ("double", "i64", "i1"))
_BUILT_IN = {"absolute": "fabs", "sqrt": "sqrt", "maximum": "maximum", "minimum": "minimum"}
_IN_C = ("power", "sin", "cos", "tanh", "expm1", "log1p")
_INSTRUCTIONS = {
    **{name: f"f{name[:3]} contract {_REAL}" for name in ("add", "subtract", "multiply", "divide")},
    **{"less": f"fcmp olt {_REAL}", "less_equal": f"fcmp ole {_REAL}"},
    **{"greater": f"fcmp ogt {_REAL}", "greater_equal": f"fcmp oge {_REAL}"},
    **{"bitwise_and": f"and {_TRUTH}", "bitwise_or": f"or {_TRUTH}", "logical_or": f"or {_TRUTH}"},
    **{"equal": f"fcmp oeq {_REAL}", "negative": f"fneg {_REAL}"},
}
# Cut short in Chebyshev's basis, the series of exp needs two terms fewer than Taylor's.
_TAYLOR = Polynomial([1 / math.factorial(k) for k in range(16)])
_EXP = _TAYLOR.convert([-0.35, 0.35], Chebyshev).cutdeg(10).convert(kind=Polynomial).coef


def machine_code(
    function: Callable[..., Floats], helper: Callable[..., Any], sizes: Sequence[int]
) -> Callable[..., Floats]:
    """`function(helper, *arrays)` as a function of the arrays, compiled if it can be.

    The arrays have these many rows, and a column for each member. The helper takes such arrays too,
    and gives a list of rows. It is compiled once, and only its first array may vary between calls.
    """
    try:
        return _compiled(function, helper, sizes)
    except (ImportError, OSError, NotImplementedError):
        return partial(function, helper)


def _compiled(
    function: Callable[..., Floats], helper: Callable[..., Any], sizes: Sequence[int]
) -> Callable[..., Floats]:
    from llvmlite import binding as llvm

    if llvm.llvm_version_info < (20,):
        raise ImportError("llvmlite is older than 0.45")
    llvm.check_jit_execution()
    program = _Program()
    rows = (program.row(f"%in{i}", k) for i, size in enumerate(sizes) for k in range(size))
    given = program.columns([program.write(f"load {_REAL}, ptr {x}, align 8") for x in rows], sizes)
    results = function(partial(program.subroutine, helper), *given).ravel().tolist()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    machine = llvm.Target.from_default_triple().create_target_machine(
        llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten(), opt=1, jit=True
    )
    module = llvm.parse_assembly(program.text(results, sizes), llvm.create_context())
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    signature = ctypes.CFUNCTYPE(None, ctypes.c_int64, *[ctypes.c_void_p] * (1 + len(sizes)))
    loop: Any = signature(engine.get_function_address("run"))
    loop.engine = engine  # The code lives as long as this does.
    return partial(_run, loop, len(results))


def _run(loop: Any, rows: int, *arrays: Floats) -> Floats:
    count = arrays[0].shape[1]
    padded = (x if count >= LANES else x.take(range(LANES), 1, mode="clip") for x in arrays)
    results = np.empty((rows, max(count, LANES)))
    tables = [results, *(np.ascontiguousarray(x, float) for x in padded)]
    loop(results.shape[1], *(table.ctypes.data for table in tables))
    return results[:, :count]


class _Program:
    """The body of a function. An operand is the name of a register, or a number."""

    def __init__(self) -> None:
        self.registers: dict[str, str] = {}  # By instruction, so that none is written twice.
        self.declarations: set[str] = set()
        self.returns: dict[Any, int] = {}  # How many rows each subroutine gives.

    def write(self, instruction: str) -> str:
        return self.registers.setdefault(instruction, f"%r{len(self.registers)}")

    def row(self, table: str, index: int) -> str:
        place = self.write(f"add i64 %member, {self.write(f'mul i64 %width, {index}')}")
        return self.write(f"getelementptr double, ptr {table}, i64 {place}")

    def body(self) -> str:
        lines = self.registers.items()
        return "\n".join(x if x.startswith("store") else f"{name} = {x}" for x, name in lines)

    def columns(self, operands: Sequence[str], sizes: Sequence[int]) -> list[Any]:
        return np.split(self.traced(operands)[:, None], np.cumsum(sizes)[:-1])

    def subroutine(self, helper: Callable[..., Any], *arrays: Any) -> Any:
        """Call the helper, which the first call defines."""
        operands = ["ptr %fixed", *(f"{_REAL} {_operand(x)}" for x in arrays[0].flat)]
        if helper not in self.returns:
            inner, names = _Program(), [f"%a{k}" for k in range(len(arrays[0]))]
            head = ", ".join(["ptr %fixed", *(f"{_REAL} {name}" for name in names)])
            for k, x in enumerate(x for array in arrays[1:] for x in array.flat):
                place = f"getelementptr {_REAL}, ptr %fixed, i64 {k}"
                self.write(f"store {_REAL} {_operand(x)}, ptr {self.write(place)}")
                names.append(inner.write(f"load {_REAL}, ptr {inner.write(place)}"))
            rows = helper(*inner.columns(names, [*map(len, arrays)]))
            self.returns[helper], kind, result = len(rows), f"[{len(rows)} x {_REAL}]", "poison"
            for k, row in enumerate(rows):
                value = _operand(np.asarray(row, object).item())
                result = inner.write(f"insertvalue {kind} {result}, {_REAL} {value}, {k}")
            head = f"{kind} @helper({head})"
            self.declarations |= inner.declarations
            self.declarations.add(f"define internal {head} {{{inner.body()} ret {kind} {result}}}")
        kind = f"[{self.returns[helper]} x {_REAL}]"
        result = self.write(f"call {kind} @helper({', '.join(operands)})")
        parts = (f"extractvalue {kind} {result}, {k}" for k in range(self.returns[helper]))
        return self.traced([*map(self.write, parts)])[:, None]

    def text(self, results: Any, sizes: Sequence[int]) -> str:
        for k, value in enumerate(results):
            self.write(f"store {_REAL} {_operand(value)}, ptr {self.row('%out', k)}, align 8")
        inputs = ", ".join(f"ptr noalias %in{i}" for i in range(len(sizes)))
        lines = [
            *sorted(self.declarations),
            f"define void @run(i64 %width, ptr noalias %out, {inputs}) {{",
            f"entry: %fixed = alloca {_REAL}, i64 {sum(sizes)}",
            f"%last = sub i64 %width, {LANES} br label %loop",
            "loop: %member = phi i64 [0, %entry], [%next, %loop]",
            self.body(),
            f"%beyond = add i64 %member, {LANES}",
            # The last group of members overlaps the one before.
            "%next = call i64 @llvm.smin.i64(i64 %beyond, i64 %last)",
            "%more = icmp slt i64 %member, %last",
            "br i1 %more, label %loop, label %done",
            "done: ret void }",
        ]
        return "\n".join(lines)

    def traced(self, array: Any) -> Any:
        traced = np.asarray(array, dtype=object).view(_Traced)
        traced.program = self
        return traced

    def apply(self, name: str, *values: Any) -> Any:
        """One of NumPy's functions, of single operands."""
        first, last, operands = values[0], values[-1], [*map(_operand, values)]
        if name == "multiply" and 0 in values:
            return 0.0
        if (name, first) in (("add", 0), ("multiply", 1)):
            return last
        if (name, last) in (("add", 0), ("multiply", 1), ("power", 1)):
            return first
        if name == "power" and last in range(-16, 17):
            inverse = self.apply("divide", 1, self.apply(name, first, -last)) if last < 0 else None
            return inverse or self.apply("multiply", first, self.apply(name, first, last - 1))
        if name in _INSTRUCTIONS:
            return self.write(f"{_INSTRUCTIONS[name]} {', '.join(operands)}")
        if name == "where" and not isinstance(first, str):
            return values[1] if first else last
        if name == "where":
            return self.write(f"select {_TRUTH} {f', {_REAL} '.join(operands)}")
        if name in _BUILT_IN:
            return self.call(_REAL, f"llvm.{_BUILT_IN[name]}.v{LANES}f64", operands)
        if name in ("exp", "log"):
            return getattr(self, name)(self.traced([first]))[0]
        if name not in _IN_C:
            raise NotImplementedError(name)
        result = "poison"
        for lane in range(LANES):
            parts = [self.write(f"extractelement {_REAL} {x}, i32 {lane}") for x in operands]
            value = self.call("double", name.replace("power", "pow"), parts)
            result = self.write(f"insertelement {_REAL} {result}, double {value}, i32 {lane}")
        return result

    def call(self, kind: str, name: str, operands: Sequence[str]) -> str:
        self.declarations.add(f"declare {kind} @{name}({', '.join([kind] * len(operands))})")
        return self.write(f"call {kind} @{name}({', '.join(f'{kind} {x}' for x in operands)})")

    def exp(self, x: Any) -> Any:
        """2^n times a series for exp(x - n ln 2). Below 1e-307 it gives 0."""
        shift = 1.5 * 2**52 + 1023  # Adding it rounds, and leaves the bits of 2^n at the low end.
        rounded = x * (1 / math.log(2)) + shift
        n = rounded - shift
        rest = x - n * 0.6931471803691238 - n * 1.9082149292705877e-10  # ln 2, in two parts.
        series = 0
        for coefficient in _EXP[::-1].tolist():
            series = series * rest + coefficient
        power = self.on_bits("shl", rounded, 52)
        return np.where(x < -708, 0, np.where(x > 709, np.inf, series * power))

    def log(self, x: Any) -> Any:
        """n ln 2 + 2 artanh((m - 1)/(m + 1)) for x = 2^n m. It is NaN beyond 1e-307 or 1e307."""
        top = self.on_bits("lshr", x * math.sqrt(2), 52)
        n = self.on_bits("or", top, 0x433 << 52) - (2**52 + 1023)
        power = self.on_bits("shl", top, 52)
        rest, series = (x - power) / (x + power), 0
        for k in range(21, 0, -2):
            series = series * (rest * rest) + 2 / k
        return np.where((x > 1e-307) & (x < 1e307), n * math.log(2) + series * rest, np.nan)

    def on_bits(self, operation: str, x: Any, number: int) -> Any:
        bits = self.write(f"bitcast {_REAL} {x[0]} to {_WHOLE}")
        bits = self.write(f"{operation} {_WHOLE} {bits}, splat (i64 {number})")
        return self.traced([self.write(f"bitcast {_WHOLE} {bits} to {_REAL}")])


def _operand(value: Any) -> str:
    if isinstance(value, str):
        return value
    return f"splat (double 0x{struct.pack('>d', value).hex()})"


class _Traced(np.ndarray):
    """An array of operands, with one column that stands for all the members."""

    program: _Program

    def __array_finalize__(self, source: Any) -> None:
        self.program = getattr(source, "program", None)  # type: ignore[assignment]

    def _elementwise(self, name: str, count: int) -> np.ufunc:
        return np.frompyfunc(partial(self.program.apply, name), count, 1)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if ufunc is np.matmul:
            return (np.asarray(inputs[0])[..., None] * inputs[1]).sum(axis=-2)
        if ufunc is np.square:
            return self * self
        options.pop("dtype", None)
        function = getattr(self._elementwise(ufunc.__name__, ufunc.nin), method)
        return self.program.traced(function(*(np.asarray(x, object) for x in inputs), **options))

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is np.where:
            result = self._elementwise("where", 3)(*(np.asarray(x, object) for x in args))
        else:
            result = super().__array_function__(function, types, args, options)
        return self.program.traced(result) if isinstance(result, np.ndarray) else result
