"""The earlier place of the module of functions."""

from ...differential.closure.module import Module as Module
from ...differential.closure.module import is_whole_angle as is_whole_angle
from ...differential.closure.monomials import ONE as ONE
from ...differential.closure.monomials import Element as Element
from ...differential.closure.monomials import Monomial as Monomial
from ...differential.closure.monomials import expression as expression
