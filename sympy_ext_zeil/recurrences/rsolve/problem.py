"""The arguments of ``rsolve``, checked and made exact."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sympy import Expr, Integer, Symbol, Tuple, numbered_symbols
from sympy.core.function import AppliedUndef

from ...runtime import arguments
from ...runtime.errors import ZeilbergerError, brief
from ...terms.reading.masking import exact
from ..equations import one_side

#: Evaluates a Sum or a Product, or returns it. The layers above hand it down.
Evaluate = Callable[[Expr], Expr]


class RecurrenceProblem(NamedTuple):
    """Expressions that vanish, for unknowns such as f(n), with values such as ``{f(0): 1, f(N): 0}``."""

    equations: tuple[Expr, ...]
    unknowns: tuple[Expr, ...]
    values: Mapping[Expr, Expr]

    @property
    def n(self) -> Symbol:
        return self.unknowns[0].args[0]

    @property
    def functions(self) -> list[type]:
        return [unknown.func for unknown in self.unknowns]

    @property
    def indices(self) -> list[int]:
        """The integers at which a value is given, ascending."""
        return sorted({int(call.args[0]) for call in self.values if call.args[0].is_Integer})

    def constants(self) -> Iterator[Symbol]:
        """C0, C1, ..., as SymPy's ``rsolve`` names them, without those that the problem uses."""
        taken = {s.name for s in Tuple(*self.equations, *self.values, *self.values.values()).atoms(Symbol)}
        return (symbol for symbol in numbered_symbols("C") if symbol.name not in taken)

    def __str__(self) -> str:
        return ", ".join(f"{brief(equation)} = 0" for equation in self.equations)


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | Tuple)


def listed(value: object) -> list[object]:
    """The entries of a list, or the one value."""
    return list(value) if isinstance(value, list | tuple | Tuple) else [value]


def read(equations: object, unknowns: object, values: object) -> RecurrenceProblem:
    """Raises a `ZeilbergerError` that names the cause if the call is malformed."""
    functions = [_unknown(unknown) for unknown in listed(unknowns)]
    if len({unknown.args for unknown in functions}) != 1 or len(set(functions)) < len(functions):
        raise ZeilbergerError(f"the unknowns must be different functions of the same symbol, not {unknowns}")
    sides = tuple(map(one_side, listed(equations)))
    if len(sides) != len(functions):
        raise ZeilbergerError(
            f"there must be one equation for each unknown, not {len(sides)} for {len(functions)}"
        )
    return RecurrenceProblem(sides, tuple(functions), _values(values, functions))


def _unknown(value: object) -> Expr:
    if not (isinstance(value, AppliedUndef) and len(value.args) == 1 and value.args[0].is_Symbol):
        raise ZeilbergerError(f"an unknown must be a function of one symbol, such as y(n), not {value!r}")
    return value


def _values(given: object, unknowns: Sequence[Expr]) -> dict[Expr, Expr]:
    if not (given is None or isinstance(given, Mapping) or is_list(given)):
        raise ZeilbergerError(f"the values must be a dict or a list, not {given!r}")
    items = given.items() if isinstance(given, Mapping) else enumerate([] if given is None else listed(given))
    n, found = unknowns[0].args[0], {}
    for key, value in items:
        call = arguments.expression(key, "the index of a value")
        if call.func not in (unknown.func for unknown in unknowns):
            if len(unknowns) > 1 or call.atoms(AppliedUndef):
                raise ZeilbergerError(
                    f"a value must be given for a term such as {unknowns[0].func(0)}, not for {call}"
                )
            call = unknowns[0].func(call)
        call, term = exact(call), exact(arguments.expression(value, f"the value of {call}"))
        if len(call.args) != 1 or (call.args[0].is_number and not isinstance(call.args[0], Integer)):
            raise ZeilbergerError(f"the index of {call} must be an integer or a symbol")
        if n in call.free_symbols | term.free_symbols:
            raise ZeilbergerError(f"the condition {call} = {brief(term)} must not depend on {n}")
        found[call] = term
    return found
