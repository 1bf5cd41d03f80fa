"""Sums, products, powers and logarithms of chain expressions. What no rule fits stays a SymPy expression.

The paper's rules for powers and logarithms hold for positive numbers. They are used where that is known, or
where the exponents are integers.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from sympy import Add, Expr, I, Mul, Rational, S, log, powsimp, sift

from ..runtime import budget
from ..terms.constants import is_defined
from . import polynomial
from .links import Links, constants_of, is_constant, linked, simple, starts_with

_BITS_PER_TERM = 100


def plus(*terms: Expr) -> Expr:
    """By (6), (12), (16) and (22)."""
    chains, others = sift(_flat(Add, terms), lambda term: starts_with(term, "+"), binary=True)
    constants, others = sift(others, lambda term: is_constant(term) and is_defined(term), binary=True)
    if not chains:
        return Add(*constants, *others)
    common = min(chain.run("+") for chain in chains)
    heads = [Add(*column) for column in zip(*(chain.heads[:common] for chain in chains))]
    rests = [chain.after(common) for chain in chains]
    tail = plus(*rests) if len(rests) > 1 else rests[0]
    return Add(linked([heads[0] + Add(*constants), *heads[1:]], "+" * common, tail), *others)


def times(*factors: Expr) -> Expr:
    """By (7), (9), (14), (17), (18), (23) and CRProd."""
    kinds = sift(_flat(Mul, factors), _kind)
    constant, others = Mul(*kinds["constant"]), kinds["other"]
    if kinds["divisor"]:
        others.append(1 / _polynomial_product([factor.base for factor in kinds["divisor"]]))
    if constant is S.Zero and others:  # zero times a pole is not zero
        return Mul(Links.of([S.Zero], "+", S.Zero), *others)
    if kinds["polynomial"]:
        others.insert(0, _polynomial_product(kinds["polynomial"]))
    if not is_defined(constant) or constant is S.Zero:
        return Mul(constant, *kinds["product"], *others)
    if kinds["product"]:
        return Mul(_merged(constant, kinds["product"]), *others)
    if constant != 1 and (chain := next((f for f in others if starts_with(f, "+")), None)) is not None:
        others.remove(chain)
        run = chain.run("+")
        heads = [_distributed(constant, head) for head in chain.heads[:run]]
        rest = chain.after(run)
        tail = _distributed(constant, rest) if is_constant(rest) else times(constant, rest)
        return Mul(linked(heads, "+" * run, tail), *others)
    return Mul(constant, *others)


def _flat(operation: type, operands: Sequence[Expr]) -> list[Expr]:
    return [
        part for operand in operands for part in (operand.args if operand.func is operation else [operand])
    ]


def _kind(factor: Expr) -> str:
    if is_constant(factor):
        return "constant"
    if starts_with(factor, "*"):
        return "product"
    if constants_of(factor, "+"):
        return "polynomial"
    return "divisor" if factor.is_Pow and factor.exp == -1 and constants_of(factor.base, "+") else "other"


def _distributed(factor: Expr, constant: Expr) -> Expr:
    return Add(*(a * b for a in Add.make_args(factor) for b in Add.make_args(constant)))


def _polynomial_product(chains: Sequence[Links]) -> Expr:
    if len(chains) == 1:
        return chains[0]
    return simple(reduce(polynomial.product, ([*chain.heads, chain.tail] for chain in chains)), "+")


def _merged(constant: Expr, chains: Sequence[Links]) -> Expr:
    common = min(chain.run("*") for chain in chains)
    heads = [Mul(*column) for column in zip(*(chain.heads[:common] for chain in chains))]
    rests = [chain.after(common) for chain in chains]
    tail = times(*rests) if len(rests) > 1 else rests[0]
    heads[0] *= constant
    return linked(list(map(_joined, heads)), "*" * common, _joined(tail) if is_constant(tail) else tail)


def _joined(constant: Expr) -> Expr:
    return constant if constant.is_number else powsimp(constant, combine="exp")


def power(base: Expr, exponent: Expr) -> Expr:
    """The power of two chain expressions, as one chain where a rule of the paper gives one."""
    if is_constant(base) and is_constant(exponent):
        return _constant_power(base, exponent)
    if not (is_defined(base) and is_defined(exponent)):
        return base**exponent
    if is_constant(exponent):
        return _to_constant(base, exponent)
    if is_constant(base) and starts_with(exponent, "+") and not base.is_zero:  # (8) and (19)
        run = exponent.run("+")
        heads = [_constant_power(base, head) for head in exponent.heads[:run]]
        return linked(heads, "*" * run, power(base, exponent.after(run)))
    factors, summands = constants_of(base, "*"), constants_of(exponent, "+")
    if factors and summands and (_is_positive(base) or all(c.is_integer for c in summands)):
        # CRExpt. By (4) the base is Π φ_j**binomial(i, j).
        units = ([*[S.Zero] * j, S.One] for j in range(len(factors)))
        exponents = (simple(polynomial.product(unit, summands), "+") for unit in units)
        return times(*map(power, factors, exponents))
    return base**exponent


def _constant_power(base: Expr, exponent: Expr) -> Expr:
    number, whole = base.as_coeff_Mul(rational=True)[0], exponent.as_coeff_Add(rational=True)[0]
    if isinstance(number, Rational) and isinstance(whole, Rational):
        bits = (max(abs(number.p), number.q).bit_length() - 1) * abs(whole.p) // whole.q
        budget.require("max_terms", bits // _BITS_PER_TERM, "the size of a constant, in hundreds of bits,")
    return base**exponent


def _to_constant(base: Expr, exponent: Expr) -> Expr:
    if starts_with(base, "*") and (exponent.is_integer or _is_positive(base)):  # (10) and (20)
        run = base.run("*")
        heads = [_constant_power(head, exponent) for head in base.heads[:run]]
        return linked(heads, "*" * run, power(base.after(run), exponent))
    if exponent.is_Integer and exponent > 1 and (constants := constants_of(base, "+")):
        budget.require("max_degree", (len(constants) - 1) * int(exponent), "the length of a chain")
        return _polynomial_product([base] * int(exponent))
    if exponent.is_Integer and base.is_Mul:
        return times(*(power(factor, exponent) for factor in base.args))
    if exponent.is_Integer and base.is_Pow and base.exp.is_Integer:
        return power(base.base, base.exp * exponent)
    return base**exponent


def logarithm(argument: Expr) -> Expr:
    """By (11) and (21)."""
    if not (starts_with(argument, "*") and _is_positive(argument)):
        return log(argument)
    run = argument.run("*")
    return linked(list(map(log, argument.heads[:run])), "+" * run, logarithm(argument.after(run)))


def rotation(angle: Expr) -> Expr | None:
    """The chain of exp(I*angle), whose parts are a cosine and a sine, if the angle is a real polynomial."""
    constants = constants_of(angle, "+")
    if not (constants and all(c.is_real for c in constants)):
        return None
    return simple([S.Exp1 ** (I * c) for c in constants], "*")


def _is_positive(expr: Expr, or_zero: bool = False) -> bool:
    if is_constant(expr):
        return bool(expr.is_nonnegative if or_zero else expr.is_positive)
    if isinstance(expr, Links):
        return _is_positive(expr.heads[0], or_zero) and _is_positive(expr.after(1), expr.operations[0] == "+")
    if expr.is_Pow:
        return _is_positive(expr.base) and bool(expr.exp.is_real)
    return bool(expr.is_Mul or expr.is_Add) and all(_is_positive(part, or_zero) for part in expr.args)
