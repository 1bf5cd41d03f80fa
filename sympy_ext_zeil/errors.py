"""The errors that the package raises."""


class ZeilbergerError(ValueError):
    """The base of this package's errors, and itself the error for a malformed call."""


class NotHypergeometricError(ZeilbergerError):
    """An expression is no hypergeometric term. The message names the factor at fault."""


class NoTelescoperError(ZeilbergerError):
    """A term has no telescoper of any order. The message names the factor at fault."""


class LimitExceededError(ZeilbergerError):
    """A limit or the timeout was passed. The message names the keyword that raises it."""


class UndecidedError(ZeilbergerError):
    """The method can neither derive nor refute what was asked. The message gives the reason."""
