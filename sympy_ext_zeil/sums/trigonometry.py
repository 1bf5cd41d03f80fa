"""Sines and cosines as sums of geometric terms, and the answer back in real form."""

from __future__ import annotations

from sympy import Add, Expr, I, Mul, S, Symbol, arg, cos, cosh, count_ops, exp, pi, sin, sinh

# A sum of amplitude * exp(I * phase), by phase.
Waves = dict[Expr, Expr]


def has_waves(summand: Expr, index: Symbol) -> bool:
    return any(call.has(index) for call in summand.atoms(sin, cos, sinh, cosh))


def as_exponentials(summand: Expr, index: Symbol) -> Expr:
    """Products of waves are multiplied out, so that SymPy sees which frequencies cancel."""
    waves: list[Expr] = []
    others: list[Expr] = []
    for factor in Mul.make_args(summand):
        calls = [call for call in factor.atoms(sin, cos, sinh, cosh) if call.has(index)]
        (waves if calls else others).append(factor.xreplace({call: call.rewrite(exp) for call in calls}))
    terms = Add.make_args(Mul(*waves).expand(power_exp=False, power_base=False, log=False))
    return Mul(*others) * Add(*(term.powsimp(combine="exp") for term in terms))


def real_form(formula: Expr) -> Expr:
    """The formula with cosines and sines, if that leaves no imaginary unit and is not much longer."""
    if not formula.has(I):
        return formula
    real = _summed(_waves(formula))
    if real.has(I):
        real = real.expand(power_exp=False, power_base=False, log=False, multinomial=False)
    return formula if real.has(I) or count_ops(real) > 2 * count_ops(formula) else real


def _summed(waves: Waves) -> Expr:
    amplitudes: dict[Expr, Expr] = {}
    for phase, amplitude in waves.items():
        for wave in (cos(phase), I * sin(phase)):
            scale, shape = wave.as_independent(cos, sin, as_Add=False)
            amplitudes[shape] = amplitudes.get(shape, S.Zero) + scale * amplitude
    return Add(*(shape * amplitude for shape, amplitude in amplitudes.items()))


def _waves(expr: Expr) -> Waves:
    if not expr.has(I) or expr is I:
        return {S.Zero: expr}
    if expr.is_Add:
        total: Waves = {}
        for term in expr.args:
            for phase, amplitude in _waves(term).items():
                total[phase] = total.get(phase, S.Zero) + amplitude
        return total
    if expr.is_Mul:
        result = {S.Zero: S.One}
        for factor in expr.args:
            result = _product(result, _waves(factor))
        return result
    if isinstance(expr, exp):
        phase = expr.args[0].expand().coeff(I)
        return {phase: exp((expr.args[0] - I * phase).expand())}
    return _power(*expr.args) if expr.is_Pow else {S.Zero: expr}


def _product(left: Waves, right: Waves) -> Waves:
    result: Waves = {}
    for phase, amplitude in left.items():
        for other_phase, other_amplitude in right.items():
            total = (phase + other_phase).expand()
            result[total] = result.get(total, S.Zero) + amplitude * other_amplitude
    return result


def _power(base: Expr, exponent: Expr) -> Waves:
    """Every exponent in an answer is an integer."""
    if base.is_number and base.as_real_imag()[0].is_Rational:
        size, angle = abs(base), arg(base)
        if (angle / pi).is_Rational:
            return {(angle * exponent).expand(): size**exponent}
    waves = _waves(base)
    centre = Add(*waves) / len(waves)
    amplitude = _summed({phase - centre: value for phase, value in waves.items()})
    for turn, value in ((S.Zero, amplitude), (pi / 2, (amplitude / I).expand())):
        if not value.has(I):
            return {((centre + turn) * exponent).expand(): value**exponent}
    if not exponent.is_Integer:
        return {S.Zero: base**exponent}
    result = {S.Zero: S.One}
    if exponent < 0:
        conjugate = {-phase: value.xreplace({I: -I}) for phase, value in waves.items()}
        result, waves = {S.Zero: _summed(_product(waves, conjugate)).expand() ** exponent}, conjugate
    for _ in range(abs(exponent)):
        result = _product(result, waves)
    return result
