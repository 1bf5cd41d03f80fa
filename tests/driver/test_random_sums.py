import random

from hypothesis import given, settings
from hypothesis import strategies as st
from random_sums import judge, random_sum


@settings(max_examples=100)
@given(st.integers(0, 1999))
def test_random_sums_agree_with_their_terms(seed):
    assert judge(*random_sum(random.Random(seed)))[1] == []
