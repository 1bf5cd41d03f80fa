"""The structure of the package: imports go down the layers only, and each name has one meaning."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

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
UNBOUNDED = {
    *["simplify", "trigsimp", "nsimplify", "hyperexpand", "limit", "integrate", "summation"],
    *["solve", "solveset", "dsolve", "rsolve"],
}
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in sorted(ROOT.rglob("*.py"))
}


def nodes(tree):
    """All that can run, inside functions too. What only the type checker reads is left out."""
    for child in ast.iter_child_nodes(tree):
        if not (isinstance(child, ast.If) and "TYPE_CHECKING" in ast.dump(child.test)):
            yield child
            yield from nodes(child)


def imported(module):
    package = f"sympy_ext_zeil.{module}".rpartition(".")[0]
    for node in nodes(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            yield from (source, *(f"{source}.{alias.name}" for alias in node.names))


IMPORTS = {module: set(imported(module)) for module in TREES}
GRAPH = {
    module: {name.removeprefix("sympy_ext_zeil.") for name in names if name.startswith("sympy_ext_zeil.")}
    for module, names in IMPORTS.items()
}


def height(module):
    return HEIGHTS[module.partition(".")[0]]


def test_imports_go_down():
    assert [(m, used) for m in GRAPH for used in GRAPH[m] if height(used) > height(m)] == []


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: used & TREES.keys() for module, used in GRAPH.items()}
    assert set(TopologicalSorter(graph).static_order()) == TREES.keys()


def test_only_algebra_imports_flint():
    users = {
        module for module, names in IMPORTS.items() if any(n.partition(".")[0] == "flint" for n in names)
    }
    assert {module.partition(".")[0] for module in users} == {"algebra"}


def test_only_the_door_imports_unbounded_algorithms():
    found = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names
        if name.startswith("sympy.") and name.rpartition(".")[2] in UNBOUNDED
        if not any(other.startswith(f"{name}.") for other in names)  # then it is a module of SymPy's
    ]
    assert [(module, name) for module, name in found if module != "runtime.sympy_calls"] == []


def test_each_class_name_has_one_meaning():
    classes = (node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    counts = Counter(node.name for node in classes if not node.name.startswith("_"))
    assert [name for name, count in counts.items() if count > 1] == []


def test_each_folder_says_what_is_inside():
    assert [m for m, tree in TREES.items() if not ast.get_docstring(tree)] == []
