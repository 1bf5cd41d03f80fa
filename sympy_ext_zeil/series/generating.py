from ..errors import UndecidedError
def growths(part):
    raise UndecidedError("no")
def by_generating_function(part):
    return None
