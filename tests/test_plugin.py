import functools
import pickle
import subprocess
import sys

import pytest
import sympy
from oracle import k, n, total, x
from sympy import Eq, Integral, Matrix, Range, Sum, binomial, summation

import sympy_ext_zeil
from sympy_ext_zeil import ZeilbergerError

ROW = (k, 0, n)
STATE = (
    "import sympy\n"
    "functions, classes = (sympy.summation, sympy.integrate), (sympy.Sum, sympy.Integral, sympy.Limit)\n"
    "functions, classes = (*functions, sympy.product, sympy.rsolve), (*classes, sympy.Product)\n"
    "classes += sympy.Expr, sympy.MatrixBase, sympy.core.evalf.EvalfMixin\n"
    "state = lambda: [*((f.__code__, {**f.__globals__}) for f in functions), *({**vars(c)} for c in classes)]"
    "\n"
)


def run(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)


@pytest.mark.parametrize("method", ["zeilberger_linsys", "zeilberger"])
def test_summation_and_doit_take_a_method(method):
    squares = Sum(binomial(n, k) ** 2, ROW)
    assert summation(squares.function, ROW, method=method) == binomial(2 * n, n)
    assert (1 + squares / 2).doit(method=method) == 1 + binomial(2 * n, n) / 2
    assert Eq(squares, binomial(2 * n, n)).doit(method=method) is sympy.true


def test_doit_is_deep():
    assert Sum(binomial(n, k) * Integral(x**2, (x, 0, 1)), ROW).doit(method="zeilberger") == 2**n / 3


def test_other_kinds_of_summands_and_limits():
    assert total(Matrix([binomial(n, k) ** 2, 1]), ROW) == Matrix([binomial(2 * n, n), n + 1])
    assert total(k, (k, Range(0, 10, 2))) == 20


def test_a_name_bound_before_the_import_works_and_a_script_is_silent():
    result = run(
        "from sympy import *\n"
        "import sympy_ext_zeil\n"
        "n, k = symbols('n k', integer=True, nonnegative=True)\n"
        "print(summation(binomial(n, k)**2, (k, 0, n), method='zeilberger_linsys'))"
    )
    assert (result.stdout, result.stderr) == ("binomial(2*n, n)\n", "")


def test_unregister_restores_sympy_exactly():
    result = run(
        f"{STATE}"
        "before = state()\n"
        "import sympy_ext_zeil as z\n"
        "z.register()\n"
        "changed = state() != before\n"
        "z.unregister(); z.unregister()\n"
        "print(changed, state() == before)"
    )
    assert result.stdout == "True True\n"


@pytest.mark.parametrize("summand", [binomial(n, k) * x**k, (-1) ** k * binomial(n, k), k**k], ids=str)
def test_without_a_method_nothing_changes(summand):
    with_plugin = summation(summand, ROW), Sum(summand, ROW).doit()
    sympy_ext_zeil.unregister()
    try:
        assert with_plugin == (summation(summand, ROW), Sum(summand, ROW).doit())
    finally:
        sympy_ext_zeil.register()


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((k, ROW), {"method": "gosper"}, "'zeilberger_linsys', 'zeilberger'"),
        ((k, ROW), {"conds": "separate"}, "conds must be"),
        ((k, ROW), {"max_order": -1}, "max_order must be"),
        ((k, ROW), {"timeout": "1"}, "timeout must be"),
        ((k, (k + 1, 0, n)), {}, "symbol as the index"),
        ((k, ("k", 0, n)), {}, "symbol as the index"),
        (("1/0", ROW), {}, "not the string"),
        ((k, (k, 0, "1/0")), {}, "not the string"),
    ],
)
def test_mistakes_get_clear_errors(arguments, options, words):
    with pytest.raises(ZeilbergerError, match=words):
        summation(*arguments, **{"method": "zeilberger_linsys", **options})


def test_a_near_miss_of_a_method_gets_a_warning(recwarn):
    assert Sum(k, ROW).doit(method="manual") == Sum(k, ROW).doit()
    assert not recwarn
    with pytest.warns(UserWarning, match="Did you mean 'zeilberger_linsys'"):
        Sum(k, ROW).doit(method="zeilberger_linsy")


def test_an_unknown_keyword_is_named():
    with pytest.raises(TypeError, match="max_ord'"):
        total(k, ROW, max_ord=3)


def test_importing_loads_no_more_of_sympy():
    script = (
        "import sys, sympy; before = set(sys.modules); import sympy_ext_zeil; "
        "print([name for name in set(sys.modules) - before if name.startswith('sympy.')])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_importing_loads_only_what_plain_sums_need():
    loaded = run("import sys, sympy_ext_zeil; print(*sys.modules)").stdout.split()
    assert "sympy_ext_zeil.plugin" in loaded
    assert not {f"sympy_ext_zeil.{part}" for part in ("integrals", "proofs", "chains")} & set(loaded)


@pytest.mark.parametrize(
    ("owner", "name", "changed", "words"),
    [
        (sympy, "summation", lambda f, *limits, strict=False: f, "form of summation"),
        (sympy, "integrate", functools.partial(sympy.integrate), "form of integrate"),
        (Integral, "doit", lambda self, deep: self, "form of Integral.doit"),
    ],
)
def test_a_changed_sympy_is_named_and_left_alone(monkeypatch, owner, name, changed, words):
    sympy_ext_zeil.unregister()
    try:
        with monkeypatch.context() as patch:
            scope = {}
            exec(STATE, scope)
            patch.setattr(owner, name, changed)
            before = scope["state"]()
            with pytest.warns(RuntimeWarning, match=words):
                sympy_ext_zeil.register()
            assert scope["state"]() == before
    finally:
        sympy_ext_zeil.register()


def test_importing_into_a_changed_sympy_warns():
    result = run("import sympy; sympy.Sum.doit = lambda self: self; import sympy_ext_zeil")
    assert "has left SymPy" in result.stderr


def test_what_is_wrapped_can_be_pickled():
    methods = (
        sympy.Expr.evalf,
        sympy.Expr.n,
        Eq.evalf,
        Matrix.evalf,
        Sum.doit,
        Integral.doit,
        sympy.Limit.doit,
    )
    for wrapped in (*methods, Sum.is_convergent, summation, sympy.integrate, sympy.product, sympy.rsolve):
        assert pickle.loads(pickle.dumps(wrapped)) is wrapped


def test_an_unknown_method_of_evalf_is_a_type_error_too():
    for error in (TypeError, ZeilbergerError):
        with pytest.raises(error, match="unknown method"):
            sympy.pi.evalf(method="garbage")
