"""Imports go down the layers only."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sympy_ext_zeil

ROOT = Path(sympy_ext_zeil.__file__).parent
# From the bottom up. Folders of one layer may use each other, as long as no modules form a circle.
LAYERS = [
    "runtime stored",
    "algebra",
    "numerics",
    "terms special",
    "formulas",
    "telescoping chains differential recurrences",
    "sums integrals",
    "holonomic",
    "series products generating",
    "driver",
    "proofs",
    "plugin",
    "__init__",
]
HEIGHTS = {folder: height for height, layer in enumerate(LAYERS) for folder in layer.split()}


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
            assert HEIGHTS[other] <= HEIGHTS[layer]
