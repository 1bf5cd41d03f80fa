"""A function as a combination of hypergeometric series, from the facts in its record."""

from __future__ import annotations

from typing import NamedTuple

from sympy import Add, Dummy, Expr, Mul, Rational, S, cos, exp, factorial, gamma, hyper, log, rf, sin

from ...runtime.errors import UndecidedError
from ...special.local_forms import FormalSeries
from ...special.lookup import gamma_factors, record_of
from ...terms.constants import is_defined

#: The index of every series.
J = Dummy("j", integer=True, nonnegative=True)
_Z = Dummy("z", positive=True)


class PowerSeries(NamedTuple):
    """The sum of ``factor * coefficient * argument**J`` over J >= 0. Only the coefficient has J."""

    factor: Expr
    coefficient: Expr
    argument: Expr


class Ratio(NamedTuple):
    """A term is its first value times ``z**J * Π rf(a, J) / Π rf(b, J)``, over the uppers a and lowers b."""

    uppers: list[Expr]
    lowers: list[Expr]
    z: Expr


def ratio_of(term: Expr) -> Ratio:
    """For a product of gamma functions, powers and linear factors in J, by Gauss's multiplication formula."""
    above, below, z = list[Expr](), list[Expr](), S.One
    for factor in (factor for factor in Mul.make_args(term) if factor.has(J)):
        base, power = factor.as_base_exp()
        if not base.has(J):
            z *= base ** power.diff(J)
            continue
        for argument, count in gamma_factors(base) or [(base + 1, 1), (base, -1)]:
            slope, start, count = argument.diff(J), argument.xreplace({J: S.Zero}), count * power
            if not (slope.is_Integer and count.is_Integer):
                raise UndecidedError("the terms of the series are not hypergeometric")
            z *= slope ** (slope * count)
            if slope < 0:
                slope, start, count = -slope, 1 - start, -count
            parameters = [((start + i) / slope).expand() for i in range(slope)]
            (above if count > 0 else below).extend(parameters * abs(count))
    for a in list(above):
        if a in below:
            above.remove(a)
            below.remove(a)
    return Ratio(above, below, z)


def power_series(call: Expr) -> list[PowerSeries]:
    """The series at the argument 0 that add up to the call. A power or a logarithm is of 1 plus that."""
    if call.is_Pow:
        return [PowerSeries(S.One, rf(-call.exp, J) / factorial(J), 1 - call.base)]
    if isinstance(call, log):
        return [PowerSeries(call.args[0] - 1, 1 / (J + 1), 1 - call.args[0])]
    if not call.is_Function:
        raise UndecidedError(f"no power series is known for {call}")
    z, record = call.args[-1], record_of(call)
    if isinstance(call, exp):
        return [PowerSeries(S.One, 1 / factorial(J), z)]
    if isinstance(call, sin | cos):
        odd = int(isinstance(call, sin))
        return [PowerSeries(z**odd, 1 / factorial(2 * J + odd), -(z**2))]
    if isinstance(call, hyper):
        rises = Mul(*(rf(a, J) for a in call.ap)) / Mul(*(rf(b, J) for b in call.bq))
        return [PowerSeries(S.One, rises / factorial(J), z)]
    if 0 in record.near and (form := record.near[0](*call.args[:-1], v := Dummy())) is not None:
        found = _of_sum(form, v)
        return [PowerSeries(f.xreplace({v: z}), c, w.xreplace({v: z})) for f, c, w in found]
    if record.is_primitive and record.derivative and is_defined(start := call.func(*call.args[:-1], 0)):
        parts = _of_sum(record.derivative(*call.args[:-1], _Z), _Z)
        found = [PowerSeries(start, S.One, S.Zero), *map(_integrated, parts)]
        return [PowerSeries(f.xreplace({_Z: z}), c, w.xreplace({_Z: z})) for f, c, w in found if f != 0]
    raise UndecidedError(f"no power series is known for {call}")


def _of_sum(form: Expr, z: Expr) -> list[PowerSeries]:
    """Each term is a power of z, perhaps times one function."""
    masks = {call: Dummy() for call in form.atoms(FormalSeries)}
    back, found = {mask: call for call, mask in masks.items()}, []
    for term in Add.make_args(form.xreplace(masks).expand(deep=False, power_base=False, power_exp=False)):
        factors = Mul.make_args(term.xreplace(back))
        calls = [f for f in factors if (f.has(z) and (f.as_base_exp()[0] / z).has(z)) or isinstance(f, exp)]
        calls = [call for call in calls if call.has(z)]
        rest = Mul(*(f for f in factors if f not in calls))
        if len(calls) > 1:
            raise UndecidedError("the power series is a product of two")
        if not calls:
            found.append(PowerSeries(rest, S.One, S.Zero))
        elif isinstance(calls[0], FormalSeries):
            found.append(PowerSeries(rest, calls[0].args[0](J), calls[0].args[1]))
        elif isinstance(calls[0], log) or calls[0].is_Add:
            raise UndecidedError("the function is no power series")
        else:
            found += [series._replace(factor=rest * series.factor) for series in power_series(calls[0])]
    return found


def _integrated(series: PowerSeries) -> PowerSeries:
    """The integral from 0 to Z."""
    first, step = (part.as_coeff_exponent(_Z)[1] for part in (series.factor, series.argument))
    if not (first.is_Integer and first >= 0 and step.is_Integer and step > 0):
        raise UndecidedError("the function is no power series")
    shift = Rational(first + 1, step)
    coefficient = series.coefficient * gamma(J + shift) / gamma(J + shift + 1)
    return PowerSeries(series.factor * _Z / step, coefficient, series.argument)
