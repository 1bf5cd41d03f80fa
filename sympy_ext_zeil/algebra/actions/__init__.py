"""The three ways in which an operator ∂ acts on a polynomial ring: a shift, a q-shift and a derivative.

Each moves past a coefficient by Ore's rule, ``∂ a = twisted(a) ∂ + derived(a)``. A term F that ∂ takes to a
rational multiple of itself is known by its *quotient* ``∂F / F``. Start reading at `action`, which has all
that telescoping, `rational_solutions` and `guessing` ask of an action.
"""

from .action import Action, Shift
from .derivative import Derivative
from .qshift import QShift

__all__ = ["Action", "Derivative", "QShift", "Shift"]
