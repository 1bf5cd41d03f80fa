"""What defines the special functions."""

from . import arb_routines as arb_routines
