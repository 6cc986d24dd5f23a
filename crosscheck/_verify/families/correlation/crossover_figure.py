"""ξ(T) and the wave number of SU(2) to SU(6), with the crossovers marked."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.ticker import FormatStrFormatter, NullFormatter
from scipy.interpolate import CubicSpline

from crosscheck._core.style import COLOURS, TEXT_WIDTH, new_figure
from crosscheck._verify.family import Plot, Table
from crosscheck._verify.record import Record


def _branches(curve: np.ndarray, crossover: float | None) -> list[np.ndarray]:
    """Smooth rows (T, ξ, k) on each side of the crossover, each starting at it.

    ξ above it and k below it go as √|T − T_c|, so the splines run in s = √|ln(T/T_c)|. Below it,
    ξ is even in s, which gives its value at the crossover.
    """
    T, ln_length, k = curve[:, 0], np.log(curve[:, 1]), curve[:, 2]
    if crossover is None:
        fine = np.geomspace(T[0], T[-1])
        lengths = np.exp(CubicSpline(np.log(T), ln_length)(np.log(fine)))
        return [np.array([fine, lengths, np.full_like(fine, k[0])])]
    s = np.sqrt(np.abs(np.log(T / crossover)))
    below, above = np.flatnonzero(crossover > T)[::-1], np.flatnonzero(crossover < T)
    start = CubicSpline(s[below] ** 2, ln_length[below])(0), math.pi
    branches = []
    for side, sign in ((below, -1), (above, 1)):
        spline = CubicSpline([0, *s[side]], [start, *zip(ln_length[side], k[side], strict=True)])
        fine = np.linspace(0, s[side[-1]])
        ln_lengths, wave_numbers = spline(fine).T
        branches.append(
            np.array([crossover * np.exp(sign * fine**2), np.exp(ln_lengths), wave_numbers])
        )
    return branches


def exhibits(records: Sequence[Record]) -> Iterator[Plot | Table]:
    drawn = [record for record in records if record.data.get("curve")]
    if not drawn:
        return
    figure = new_figure(TEXT_WIDTH, 2.2)
    lengths, wave_numbers = figure.subplots(1, 2, sharex=True)
    rows = []
    for record, colour in zip(drawn, COLOURS, strict=False):
        q, curve = record.point["q"], np.array(record.data["curve"], float)
        crossover, error = record.data["crossover"] or (None, None)
        branches = _branches(curve, crossover)
        for axes, row, unit in ((lengths, 1, 1), (wave_numbers, 2, math.pi)):
            for branch in branches:
                (line,) = axes.plot(branch[0], branch[row] / unit, color=colour)
            axes.plot(curve[:, 0], curve[:, row] / unit, ".", color=colour)
            if crossover:
                axes.plot(
                    crossover, branch[row, 0] / unit, "o", color=colour, mfc="white", zorder=3
                )
        line.set_label(f"SU({q})")
        if crossover:
            wave_numbers.axhline(2 / q, xmax=0.12, color=colour, linestyle=":", linewidth=0.7)
            rows.append((f"SU({q})", f"{crossover:.3f}", f"{error:g}"))
    lengths.set(xscale="log", yscale="log", xlabel="$T$", ylabel=r"$\xi$")
    wave_numbers.set(xlabel="$T$", ylabel=r"$k/\pi$")
    wave_numbers.legend(loc="lower right")
    for axis in (lengths.xaxis, lengths.yaxis):
        axis.set(major_formatter=FormatStrFormatter("%g"), minor_formatter=NullFormatter())
    lengths.set_xticks([t for t in (0.2, 0.5, 1, 2, 5, 10) if t >= lengths.get_xlim()[0]])
    lengths.set_yticks([y for y in (0.3, 0.5, 1, 2, 5) if y <= lengths.get_ylim()[1]])

    N = drawn[0].point["N"]
    where = f"at the Trotter number N = {N}" if N else "in the Trotter limit"
    yield Plot(
        figure,
        f"Correlation length and wave number at equal μ, {where}. Dots are computed, and lines "
        "interpolate them. Circles mark the crossovers, and dotted lines k = 2π/q.",
    )
    if rows:
        yield Table(("chain", "crossover temperature", "error"), rows, f"The crossovers {where}.")
