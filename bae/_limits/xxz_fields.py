"""The critical fields of the XXZ chain, at which |μ₁ − μ₂| reaches one of two energies.

In the polarised chain every root of the QTM sits on a zero of φ₊, and the Trotter limit is
elementary. What is left is the magnon, with the energy |μ₁ − μ₂| − 2Δ + 2·cos k. So the chain
saturates at 2·(1 + Δ), and for Δ ≤ −1 it is polarised as soon as the potentials differ.

For Δ > 1 a spinon costs ε − |μ₁ − μ₂|/2 at least, so the gap closes at 2ε.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from bae import _input
from bae._errors import ConvergenceError, RangeError
from bae._limits.phase_edge import DEFAULT_TOL, INFINITY, Edge
from bae._limits.threshold import spinon_energy

# Δ/T. At the last, N = 1024 still leaves eight rungs.
_BETAS = (8, 16, 32, 64, 128)
# The gap vanishes exponentially as Δ → 1. Below this Δ, the last T is too warm to resolve it.
_LEAST_GAPPED = Fraction(3, 2)


def xxz_edges(
    moments: Sequence[Fraction], mu: Sequence[Fraction], delta: Fraction, tol: float | None
) -> list[Edge]:
    offset, rate = mu[0] - mu[1], moments[0] - moments[1]
    if not rate:
        return [] if offset else [INFINITY]

    def reaching(energy: Edge) -> Iterator[Edge]:
        """The fields h ≥ 0 with offset + h·rate = ±energy."""
        for sign in (1, -1) if energy.h else (1,):
            h, *warm = (
                float((sign * Fraction(each) - offset) / rate)
                for each in (energy.h, *energy.fields)
            )
            error = energy.error / float(abs(rate)) + math.ulp(h)
            if h >= -error:
                yield energy._replace(h=max(h, 0.0), error=error, fields=tuple(warm))

    saturation = float(max(Fraction(0), 2 * (1 + delta)))
    edges = list(reaching(Edge(saturation, math.ulp(saturation))))
    return [*edges, *reaching(_gap(delta, tol or DEFAULT_TOL))] if delta > 1 else edges


def _gap(delta: Fraction, tol: float) -> Edge:
    """2ε, from the spinon's energy at falling T.

    The spinons that are excited at T raise that energy by less than T·exp(−ε/T)/2, which it nears
    from below as T → 0. Twice as much is taken for the error.
    """
    if delta < _LEAST_GAPPED:
        raise RangeError(
            f"for 1 < delta < {_input.shown(_LEAST_GAPPED)} the gap is too small for Bethe roots "
            f"to resolve, got {_input.shown(delta)}; use nlie.critical_fields"
        )
    temperatures, gaps = [], []
    for beta in _BETAS:
        T = float(delta / beta)
        # ε is at least T wherever this T is cold enough.
        energy, error = spinon_energy(delta / beta, delta, tol * T / 10)
        error += T * math.exp(-energy / T)
        temperatures.append(T)
        gaps.append(2 * energy)
        if error <= tol * energy:
            return Edge(2 * energy, 2 * error, tuple(temperatures), tuple(gaps), closes_gap=True)
    raise ConvergenceError(
        f"down to T = {T:.3g} the gap {2 * energy:.6g} is known only to {2 * error:.1e}; raise tol"
    )
