"""The errors that the package raises, and how their messages quote an expression."""

from sympy import Basic, Dummy, Integer, Rational, Symbol

_LONGEST_QUOTE = 200
_MOST_BITS = 600


class ZeilbergerError(ValueError):
    """The base of this package's errors, and itself the error for a malformed call."""


class NotHypergeometricError(ZeilbergerError):
    """An expression is no hypergeometric term. The message names the factor at fault."""


class NoTelescoperError(ZeilbergerError):
    """A term has no telescoper of any order. The message names the factor at fault."""


class LimitExceededError(ZeilbergerError):
    """A limit or the timeout was passed. The message names the keyword that raises it."""


class TimeLimitError(LimitExceededError):
    """The seconds that ``timeout`` allows have passed."""


class UnknownOptionError(ZeilbergerError, TypeError):
    """An unknown ``method``. SymPy alone raises a TypeError for that keyword, so this is one too."""


class UndecidedError(ZeilbergerError):
    """The method can neither derive nor refute what was asked. The message gives the reason."""


# A traceback then shows the name under which a user imports the error.
for _error in (
    ZeilbergerError,
    NotHypergeometricError,
    NoTelescoperError,
    LimitExceededError,
    TimeLimitError,
    UndecidedError,
):
    _error.__module__ = "sympy_ext_zeil"


def brief(value: object) -> str:
    """For a message. Python refuses to print an integer of over 4300 digits, and nobody would read it."""
    if isinstance(value, int) and value.bit_length() > _MOST_BITS:
        value = Integer(value)
    text = str(_printable(value) if isinstance(value, Basic) else value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."


def _printable(expr: Basic) -> Basic:
    """A stand-in bears the name of the user's symbol, and so prints as that."""
    sizes = {x: max(x.p.bit_length(), x.q.bit_length()) for x in expr.atoms(Rational)}
    names = {
        x: Symbol(f"<about {bits * 0.30103:.0f} digits>") for x, bits in sizes.items() if bits > _MOST_BITS
    }
    return expr.xreplace(names | {x: Symbol(x.name, **x.assumptions0) for x in expr.atoms(Dummy)})
