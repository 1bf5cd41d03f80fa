"""The door through which FLINT's types reach the layers above."""

from flint import acb as Ball
from flint import acb_mat as BallMatrix
from flint import acb_poly as BallPoly
from flint import acb_series as BallSeries
from flint import arb
from flint import ctx as settings
from flint import fmpq as Rat
from flint import fmpz as Int
from flint import fmpz_mat as IntegerMatrix
from flint import fmpz_mod_poly_ctx as ResiduePolys
from flint import fmpz_mpoly as Poly
from flint import fmpz_mpoly_ctx as Context
from flint import fmpz_poly as DensePoly
from flint import nmod as Residue
from flint import nmod_mat as ModularMatrix
from flint import nmod_poly as ModularPoly

__all__ = [
    "Ball",
    "BallMatrix",
    "BallPoly",
    "BallSeries",
    "Context",
    "DensePoly",
    "Int",
    "IntegerMatrix",
    "ModularMatrix",
    "ModularPoly",
    "Poly",
    "Rat",
    "Residue",
    "ResiduePolys",
    "arb",
    "context",
    "settings",
]


def context(size: int) -> Context:
    """Polynomials over Z in ``size`` numbered variables, ordered lexicographically."""
    return Context.get(("x", size), "lex")
