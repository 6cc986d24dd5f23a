"""Why the second level need not be iterated to the end, if only averages are wanted of it.

It starts from the first level, of order p. What that lacks is a ripple, which on each panel is
nearly the Legendre polynomial of degree p. An average integrates the ripple against a weight that
the first level resolves, and so feels only a small share of it. A few steps suffice to show how far
the averages move, and the share of what they leave is added to the error.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from nlie._numerics.mesh import Real
from nlie._system import System
from nlie._thermal.relaxation import Goals
from nlie._thermal.response import Response
from nlie._thermal.softness import may_be_soft

# A defect of this share of the ripple's largest value, at every node, has an error budget that
# covers the ripple by itself at 700 random points. The distance of the levels comes on top.
_SHARE = 4e-4


def is_harmless(system: System) -> bool:
    """A sharp edge samples ln b at one point, and a soft mode amplifies the least defect."""
    return not (system.has_sharp or may_be_soft(system))


def goals(second: float, third: float) -> tuple[Goals, Goals]:
    """For φ and for the fields, in place of these residuals on the second and the third level.

    The first level and the ripple share the goal of the second. The ripple of φ gets only a fifth,
    or the error of f would be mostly its share.
    """
    return (second, second / 5 / _SHARE, third), (second / 2, second / 2 / _SHARE, third)


def _largest(defect: Real | float) -> Real:
    """For each field and point."""
    return np.abs(defect).max(axis=(-3, -2, -1), keepdims=True)


def as_felt(first: Response, second: Response) -> Response:
    """`second`, with the defects that averages feel. Those of `first` are no ripple, and stay."""

    def felt(inherited: Real | float, own: Real | float) -> Real:
        moved = first.level.mesh.transfer(np.asarray(inherited), second.level.mesh)
        # A polynomial through a rough defect overshoots at the ends of its panel.
        return np.minimum(abs(moved), _largest(inherited)) + _SHARE * _largest(own)

    level = replace(second.level, defect=felt(first.level.defect, second.level.defect))
    return replace(second, level=level, defects=felt(first.defects, second.defects))
