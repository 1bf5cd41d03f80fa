from sympy import Function, Symbol, latex, pretty, sstr

from sympy_ext_zeil.algebra.backend import context
from sympy_ext_zeil.formulas.printing import MAX_CHARACTERS, Displayed, characters, linear_equation

n = Symbol("n")
S = Function("S")


class Small(Displayed):
    def _lines(self):
        terms = [(-2 * n**2, S(n)), (0 * n, S(n + 1)), (-3 * n, S(n + 2)), (n + 1, S(n + 3))]
        return [linear_equation(terms, n / 2), ["for ", n >= 0]]

    def _summary(self):
        return None


class Huge(Displayed):
    def _lines(self):
        raise AssertionError("a huge result must not be converted")

    def _summary(self):
        return "huge; see .initial_values"


def test_text_keeps_the_order_of_the_terms():
    expected = "-2*n**2*S(n) - 3*n*S(n + 2) + (n + 1)*S(n + 3) = n/2\nfor n >= 0"
    assert str(Small()) == repr(Small()) == sstr(Small()) == expected


def test_pretty_lines_are_flush_left():
    rows = [row.rstrip() for row in pretty(Small(), use_unicode=False).splitlines()]
    assert rows[1] == "-2*n *S(n) - 3*n*S(n + 2) + (n + 1)*S(n + 3) = -"
    assert rows[-2:] == ["", "for n >= 0"]


def test_latex_sets_words_as_text():
    assert latex(Small()).endswith(r"= \frac{n}{2} \\ & \text{for } n \geq 0\end{aligned}")
    assert latex(Small()) in Small()._repr_latex_()


def test_every_printer_shows_the_summary_of_a_huge_result():
    assert str(Huge()) == pretty(Huge()) == "huge; see .initial_values"
    assert r"\text{huge; see .initial}\_\text{values}" in latex(Huge())


def test_size_counts_terms_and_digits():
    x = context(1).gen(0)
    assert characters([(x + 1) ** 5]) < 100
    assert characters([(x + 1) ** 500]) > MAX_CHARACTERS
    assert characters([x + 10**7000]) > MAX_CHARACTERS
