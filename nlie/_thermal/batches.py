"""Which points of a curve are solved together, as the columns of one iteration on one mesh.

Half of the time of a single point goes into calling numpy, and a batch shares those calls. But its
points cannot start from each other, and all need the finest of their meshes. So batches are small.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from nlie._system import System
from nlie._thermal import ripple
from nlie._thermal.point import Point

# Points need nearly the same mesh, and as many steps, within this change of any βμ and ratio of T.
_MOST_SHIFT, _MOST_RATIO = 5.0, 2.0
# With more functions than these the calls no longer matter, and the last point holds up the rest.
_MOST_FUNCTIONS = 56
_LARGEST_BETA_MU = 1e3  # Beyond it the mesh may be so large that a batch would only cost memory.


def batch_system(point: Point) -> System | None:
    """None if the point needs care of its own: a cut, a large mesh, a sharp edge or a soft mode."""
    if point.chain.systems[0] == "tba" or -min(point.mu) > _LARGEST_BETA_MU * point.T:
        return None
    system = point.chain.uncut_system(point.T, point.mu)
    return system if ripple.is_harmless(system) else None


def _may_join(a: Point, batch: list[Point], tol: float | None, margin: float) -> bool:
    b, system = batch[0], batch_system(a)
    return (
        system is not None
        and system is batch_system(b)
        and (len(batch) + 1) * len(system.labels) <= _MOST_FUNCTIONS
        and a.states.order == b.states.order
        and a.resolution(tol, margin) == b.resolution(tol, margin)
        and max(a.T / b.T, b.T / a.T) <= _MOST_RATIO
        and all(abs(x / a.T - y / b.T) <= _MOST_SHIFT for x, y in zip(a.mu, b.mu, strict=True))
    )


def batches(points: Iterable[Point], tol: float | None, margin: float) -> Iterator[list[Point]]:
    """The points, which follow a curve, in batches of neighbours."""
    batch: list[Point] = []
    for point in points:
        if batch and not _may_join(point, batch, tol, margin):
            yield batch
            batch = []
        batch.append(point)
    if batch:
        yield batch
