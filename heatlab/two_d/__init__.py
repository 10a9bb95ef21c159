"""Conduction in a rectangular plate and in an axisymmetric cylinder of finite length."""

from heatlab.two_d.bodies import FiniteCylinder, Plate
from heatlab.two_d.material import Cutout, Region
from heatlab.two_d.sides import Piecewise
from heatlab.two_d.solution import Solution

__all__ = ["Cutout", "FiniteCylinder", "Piecewise", "Plate", "Region", "Solution"]
