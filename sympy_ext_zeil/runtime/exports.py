"""The package's public classes, for the one pair that refer to each other.

A `Recurrence` gives the `DifferentialEquation` of its generating function, and that gives the `Recurrence` of
its coefficients. Only one module can import the other, so the top of the package hands the second one down.
"""

from collections.abc import Callable
from typing import Any

#: The public object of a name, loaded on first use. The package's ``__init__`` sets this.
lookup: Callable[[str], Any]
