"""What the ends add to each quantity of an open chain, from the derivatives of ln g.

With x = β(μ₁ − μ₂), and D = β·∂/∂β at fixed μ, the ends add

    F = −T·ln g,   E = −T·D ln g,   S = ln g − D ln g,   C = β²·∂² ln g/∂β²,
    M = ∂ ln g/∂x,   χ = β·∂² ln g/∂x².

The XXZ chain has the bond term 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, and one bond fewer than sites. So
the shares in the sums of ⟨SᶻSᶻ⟩ and of ⟨SˣSˣ⟩ over its bonds follow from

    ∂F/∂Δ = 2·szsz − 1/2,      E + (μ₁ − μ₂)·M = 4·sxsx + Δ·∂F/∂Δ.
"""

import math
from dataclasses import replace
from fractions import Fraction

from bae._ends.overlap import Chain, Overlap
from bae._limits.richardson import Estimate


def units(T: Fraction) -> dict[str, Fraction]:
    """The factor from each derivative of ln g to the share that it gives."""
    one = Fraction(1)
    return {
        "free_energy": -T,
        "energy": -T,
        "entropy": one,
        "specific_heat": one,
        "magnetisation": one,
        "susceptibility": 1 / T,
        "szsz": T,
        "sxsx": T,
    }


def differenced(chain: Chain, N: int, digits: int, spare: int, even: bool) -> dict[str, Estimate]:
    """Each share over its unit, with `spare` digits more than the step of the differences leaves.

    A difference is off by step²/12 times a fourth derivative. That is smooth in N, so the
    extrapolation does not magnify it, and this step keeps it far below 10^−digits.
    """
    places = math.ceil(digits / 2 + 3 + 2 * chain.spins)
    step = Fraction(1, 10**places)
    ln_g = Overlap(chain, N, 2 * places + digits + spare, even=even)
    value, error = ln_g(chain)

    def central(up: Chain, down: Chain) -> tuple[Estimate, Estimate]:
        above, below = ln_g(up).value, ln_g(down).value
        slope = Estimate((above - below) / (2 * step), error / step)
        return slope, Estimate((above - 2 * value + below) / step**2, 4 * error / step**2)

    found = {"free_energy": Estimate(value, error)}
    slope, curvature = central(*(replace(chain, T=chain.T / (1 + s)) for s in (step, -step)))
    found["energy"], found["specific_heat"] = slope, curvature
    found["entropy"] = Estimate(value - slope.value, error + slope.error)
    if chain.states == 2:
        fields = (replace(chain, field=chain.field + s * chain.T) for s in (step, -step))
        found["magnetisation"], found["susceptibility"] = central(*fields)
    if chain.delta is not None:
        # Away from Δ = 0, where the roots change their sign. One side is enough at step².
        by = step**2 if chain.delta >= 0 else -(step**2)
        by_delta = (ln_g(replace(chain, delta=chain.delta + by)).value - value) / by
        bonds = chain.field / chain.T * found["magnetisation"].value - slope.value
        found["szsz"] = Estimate(1 / (4 * chain.T) - by_delta / 2, error / step**2)
        # The slopes in β and x were divided by the step only once, and add nothing to the error.
        found["sxsx"] = Estimate(
            (bonds + chain.delta * by_delta) / 4, (1 + abs(chain.delta)) * error / step**2
        )
    return found
