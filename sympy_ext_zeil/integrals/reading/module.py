"""The module of integrands: the functions whose singularities `singularities` finds."""

import sympy as sp

from ...differential.closure import module
from ...differential.closure.module import is_whole_angle as is_whole_angle
from ...differential.closure.monomials import ONE as ONE
from ...differential.closure.monomials import Element as Element
from ...differential.closure.monomials import Monomial as Monomial
from ...differential.closure.monomials import expression as expression
from ...special.lookup import cuts_of, record_of

_ANALYSED = (sp.log, sp.atan, sp.asin, sp.asinh, sp.acos, sp.besselj, sp.besseli, sp.besselk)


class Module(module.Module):
    def _special(self, call: sp.Expr) -> Element:
        if (cuts_of(call) or record_of(call).poles) and not isinstance(call, _ANALYSED):
            raise self._refusal(call, "its singularities are not known here")
        return super()._special(call)
