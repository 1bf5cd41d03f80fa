"""The part of its condition on which a claim is confirmed."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from sympy import And, Basic, Eq, Expr, Ne, Or, S, im, re

from ...numerics.comparison import Verdict, holds
from ...numerics.sampling import Point, allows
from ...runtime import sympy_calls
from ...terms.constants import is_defined, value_at
from .claims import ClaimedValue
from .points import Trial, interior_of, is_far, sampled_as, trials
from .verdicts import verdict_at

#: A test that cannot tell is the slowest kind, so only this many are made in one region.
_MOST_DOUBTS = 4
_MOST_REGIONS = 8
_MOST_EXCEPTIONS = 4
#: The number of `_restrictions` of each symbol.
_RUNGS = 9

#: Conditions that may do for a formula that fails elsewhere, such as the region of convergence.
Regions = Callable[[], Iterable[Basic]]


@dataclass
class Examination:
    """The tests of one claim, each of which is made once."""

    claim: ClaimedValue
    #: Values of an integer at which the formula is undefined, and yet the problem has a value.
    exceptions: list[Point] = field(default_factory=list)
    _failures: list[Trial] = field(default_factory=list)
    _verdicts: dict[frozenset[tuple[Expr, Expr]], Verdict | None] = field(default_factory=dict)

    def confirmed_part(self, own: Basic, regions: Regions) -> Basic | None:
        """A narrower condition in the place of ``own``; false if none is found; None if we cannot tell.

        Besides ``own``, the claim's condition is taken for granted.
        """
        verdict = self._verdict_on(own)
        while verdict is not Verdict.EQUAL and (trimmed := self._trimmed(own, verdict)) is not None:
            own, verdict = trimmed, self._verdict_on(trimmed)
        if verdict is not Verdict.DIFFERENT:
            return own if verdict is Verdict.EQUAL else S.false if self._failures else None
        narrower = (And(own, region) for region in itertools.chain(regions(), self._usual_regions()))
        alternatives = Or(*filter(self._excludes_the_failures, own.args)) if isinstance(own, Or) else S.false
        candidates = itertools.chain([] if alternatives is S.false else [alternatives], narrower)
        hopeful = (part for part in candidates if self._excludes_the_failures(part))
        tried = itertools.islice(hopeful, _MOST_REGIONS)
        return next((part for part in tried if self._verdict_on(part) is Verdict.EQUAL), S.false)

    def _verdict_on(self, own: Basic) -> Verdict:
        """It takes more generic points that agree than ones that cannot tell, and no doubt on the edge."""
        condition, interior = And(own, self.claim.condition), interior_of(own)
        agreed = doubts = generic_doubts = 0
        for trial in itertools.chain(self._like_the_failures(condition), trials(self.claim, condition)):
            is_on_edge = interior != own and not holds(interior, trial.point)
            if doubts >= _MOST_DOUBTS and not (is_on_edge or trial.has_pole):
                if not agreed:
                    break
                continue
            verdict = self._verdict_at(trial)
            if verdict is Verdict.DIFFERENT:
                self._failures.append(trial)
                return verdict
            if verdict is Verdict.UNKNOWN and is_on_edge:
                return verdict
            agreed += verdict is Verdict.EQUAL
            doubts += verdict is Verdict.UNKNOWN
            generic_doubts += verdict is Verdict.UNKNOWN and not trial.is_special
        return Verdict.EQUAL if agreed > generic_doubts else Verdict.UNKNOWN

    def _verdict_at(self, trial: Trial) -> Verdict | None:
        if trial.has_pole:
            is_right = not is_far(trial.point) and self._is_undefined_at(trial.point)
            return None if is_right else Verdict.DIFFERENT
        if (key := frozenset(trial.point.items())) not in self._verdicts:
            self._verdicts[key] = verdict_at(self.claim, trial.point, is_special=trial.is_special)
        return self._verdicts[key]

    def _is_undefined_at(self, point: Point) -> bool:
        value = sympy_calls.attempt(lambda: value_at(self.claim.formula, point))
        return value is not None and not is_defined(value)

    def _excludes_the_failures(self, condition: Basic) -> bool:
        return all(holds(condition, failure.point) is False for failure in self._failures)

    def _like_the_failures(self, condition: Basic) -> Iterator[Trial]:
        """The mirror images of known failures. A region must not pass because it left out one by luck."""
        stand_ins = sampled_as(self.claim)
        for failure in list(self._failures):
            images = [{symbol: -value} for symbol, value in failure.point.items()]
            images += [{s: sign * re(value)} for s, value in failure.point.items() for sign in (1, -1)]
            images.append({symbol: abs(re(value)) for symbol, value in failure.point.items()})
            for point in (failure.point | image for image in images):
                is_allowed = all(allows(stand_ins[symbol], value) for symbol, value in point.items())
                if is_allowed and not is_far(point) and holds(condition, point):
                    yield Trial(point, is_special=True)

    def _trimmed(self, own: Basic, verdict: Verdict) -> Basic | None:
        """Without the boundary, or without one value of an integer, if the trouble lies there."""
        interior = interior_of(own)
        if verdict is Verdict.UNKNOWN:
            return interior if interior != own else None
        point = self._failures[-1].point
        if not holds(interior, point):
            return interior
        integers = [symbol for symbol in point if symbol.is_integer]
        pins = [{n: point[n]} for n in integers]
        pins += [
            {n: sign * m}
            for n, m in itertools.combinations(integers, 2)
            for sign in (1, -1)
            if point[n] == sign * point[m]
        ]
        pin = next(filter(self._is_undefined_at, pins), None)
        if pin is None or len(self.exceptions) == _MOST_EXCEPTIONS:
            return None
        self.exceptions.append(pin)
        return And(own, *(Ne(*pair) for pair in pin.items()))

    def _usual_regions(self) -> Iterator[Basic]:
        """A restriction of one symbol, the mildest first; then the same restriction of several."""
        rungs = zip(*(_restrictions(*pair) for pair in sampled_as(self.claim).items()))
        regions = dict.fromkeys(region for rung in rungs for region in (*rung, And(*rung)))
        yield from (region for region in regions if region not in (S.true, S.false))


def _restrictions(x: Expr, stand_in: Expr) -> Sequence[Basic]:
    """From mild to strict. Those of a complex x are written so that any number can be put into them."""
    if stand_in.is_integer:
        return [S.true] * _RUNGS if x.is_nonpositive else [x >= 0] * 5 + [x > 0] * (_RUNGS - 5)
    if stand_in.is_real:
        return [Ne(x, 0), S.true, S.true, x > 0, x > 0, x < 0, x > 1, abs(x) < 1, (x > 0) & (x < 1)]
    is_real, right, left, is_small = Eq(im(x), 0), re(x) > 0, re(x) < 0, abs(x) < 1
    mild = [right | ~is_real, Ne(re(x), 0), is_real, right, is_real & right]
    return [*mild, left | ~is_real, re(x) > 1, is_small, is_real & is_small]
