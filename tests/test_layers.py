"""Imports go down the layers only."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sympy_ext_zeil

ROOT = Path(sympy_ext_zeil.__file__).parent
# Whatever is not listed, such as the errors and the budget, lies beneath all of these.
HEIGHTS = {
    "algebra": 1,
    "printing": 2,
    "terms": 2,
    "telescoping": 3,
    "recurrences": 3,
    "differential": 3,
    "chains": 3,
    "sums": 4,
    "qsums": 5,
    "integrals": 5,
    "sequences": 6,
    "functions": 7,
    "series": 8,
    "driver": 9,
    "proofs": 10,
    "plugin": 11,
    "__init__": 12,
}
# These convert into each other, and so make one layer.
EQUATIONS = {"recurrences", "differential", "chains"}


def imported(path):
    package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("path", sorted(ROOT.rglob("*.py")), ids=lambda path: str(path.relative_to(ROOT)))
def test_imports_go_down(path):
    layer = path.relative_to(ROOT).with_suffix("").parts[0]
    for package, other, *_ in (f"{name}.".split(".") for name in imported(path)):
        assert package != "flint" or layer == "algebra"
        if package == "sympy_ext_zeil" and other != layer and other in HEIGHTS:
            assert HEIGHTS[other] < HEIGHTS.get(layer, 0) or {layer, other} <= EQUATIONS
