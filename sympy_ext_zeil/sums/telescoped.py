"""The two rules that lead into the derivation: every other rule ends in them, or follows their failure."""

from __future__ import annotations

from .checks.guarded import derived
from .derivation.closed_form import closed_form
from .rule import Rule

DERIVATION = Rule(
    "derive a closed form, and compare it with a few sums added up",
    lambda statement: not (statement.is_series or statement.is_nested),
    derived,
)
TELESCOPING = Rule(
    "find a recurrence by creative telescoping, and solve it",
    lambda statement: True,
    lambda statement, attempt: closed_form(statement, carry=attempt.carry),
)
