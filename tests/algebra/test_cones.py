import itertools

from hypothesis import given
from hypothesis import strategies as st

from sympy_ext_zeil.algebra import polyhedra
from sympy_ext_zeil.algebra.affine import Affine
from sympy_ext_zeil.algebra.cones import Cone, partition

small = st.integers(-3, 3)
forms = st.builds(lambda p, q, c: Affine((0, p, q), (), c), small, small, st.integers(-5, 5))
BOX = list(itertools.product(range(9), repeat=2))


def at(form, point):
    return form.slopes[1] * point[0] + form.slopes[2] * point[1] + form.constant


def contains(cone, point):
    coordinates = [at(form, point) for form in cone.inverse[1:]]
    is_inside = all(coordinates[i - 1] % 1 == 0 and coordinates[i - 1] >= cone.origin[i] for i in cone.free)
    return is_inside and tuple(at(form, coordinates) for form in cone.images[1:]) == point


@given(forms, forms)
def test_each_point_is_in_one_part_and_has_its_answers(sign, rounded):
    def question(cone):
        half = cone.local(rounded) / 2
        return cone.holds(cone.local(sign)), cone.floor(half) == half

    parts = list(partition(Cone.orthant(3, 0), question))
    for point in BOX:
        assert [answer for cone, answer in parts if contains(cone, point)] == [
            (at(sign, point) >= 0, at(rounded, point) % 2 == 0)
        ]


@given(st.lists(forms, max_size=3), st.lists(st.lists(forms, max_size=2), max_size=3))
def test_a_covered_polyhedron_has_no_point_outside(inequalities, union):
    def inside(polyhedron):
        return {point for point in BOX if all(at(form, point) >= 0 for form in polyhedron)}

    outside = inside(inequalities).difference(*map(inside, union))
    assert not (outside and polyhedra.is_covered(tuple(inequalities), [tuple(other) for other in union]))


def test_two_half_planes_cover_the_integers_without_touching():
    difference = Affine((0, 1, -1), (), 0)
    assert polyhedra.is_covered((), [(difference,), (-difference - 1,)])
    assert not polyhedra.is_covered((), [(difference - 1,), (-difference - 1,)])
