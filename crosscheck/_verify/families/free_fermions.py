"""The thermodynamics of sl(1|1) at any temperature, by quadrature over its band.

Above the chain of bosons, whose energy is 1 − μ_b, a fermion costs ε = μ_b − μ_f − 2 − 2·cos k.
With x = ε/T, n = 1/(eˣ + 1), p = ln(1 + e⁻ˣ) and ⟨·⟩ the mean over k,

    f = 1 − μ_b − T⟨p⟩,   e = 1 − μ_b + ⟨εn⟩,   S = ⟨p + xn⟩,   C = ⟨x²n(1 − n)⟩.

The field acts on the fermion alone, so M = ⟨n⟩ and χ = ⟨n(1 − n)⟩/T.
"""

from __future__ import annotations

import math
import sys
from types import SimpleNamespace

import numpy as np
from scipy.special import expit

# The poles of n lie πT from the Fermi point. On panels that double in width from T/4, these two
# orders of Gauss's rule both reach rounding.
_ORDERS = (24, 32)
# In units of the mean size of an integrand: that of a few operations, and of the Fermi point.
_ROUNDING = 32 * sys.float_info.epsilon


def free_fermion_thermodynamics(T: float, mu_boson: float, mu_fermion: float) -> SimpleNamespace:
    """The six quantities by name, and their `errors`."""
    coarse, fine = (_terms(T, mu_boson, mu_fermion, order) for order in _ORDERS)
    errors = {
        name: abs(terms.sum() - coarse[name].sum()) + _ROUNDING * abs(terms).sum()
        for name, terms in fine.items()
    }
    values = {name: terms.sum() for name, terms in fine.items()}
    return SimpleNamespace(**values, errors=SimpleNamespace(**errors))


def _terms(T: float, mu_boson: float, mu_fermion: float, order: int) -> dict[str, np.ndarray]:
    centre = mu_boson - mu_fermion - 2
    inside = min(max(centre, -2), 2)
    fermi = math.acos(inside / 2)
    widths = min(T, 1) / 4 * 2.0 ** np.arange(math.ceil(math.log2(16 / min(T, 1))) + 1)
    edges = np.unique(np.clip([*-widths, 0, *widths], -fermi, np.pi - fermi))
    nodes, weights = np.polynomial.legendre.leggauss(order)
    halves = np.diff(edges)[:, None] / 2
    shift = (edges[:-1, None] + halves * (1 + nodes)).ravel()
    mean = (halves * weights).ravel() / np.pi
    # ε from k − k_F, since the difference of the two cosines would keep no digit at T = 1e-10.
    energy = centre - inside + 4 * np.sin(fermi + shift / 2) * np.sin(shift / 2)
    x = energy / T
    n, variance = expit(-x), expit(-x) * expit(x)
    integrands = {
        "free_energy": 1 - mu_boson - T * np.logaddexp(0, -x),
        "energy": 1 - mu_boson + energy * n,
        # S is even in x, and has no cancellation for x > 0.
        "entropy": np.logaddexp(0, -abs(x)) + abs(x) * expit(-abs(x)),
        "specific_heat": x**2 * variance,
        "magnetisation": n,
        "susceptibility": variance / T,
    }
    return {name: mean * values for name, values in integrands.items()}
