"""The introduction's picture: python docs/transfer_matrix_picture.py docs/transfer-matrix.png"""

import sys

import numpy as np
from matplotlib.patches import Rectangle

import bae
import nlie
from crosscheck._core.style import COLOURS, GREY, new_figure

SITES, ROWS = 6, 4
T, MU = 0.5, [0.3, -0.3]
BLUE, RED = COLOURS[:2]


def draw_lattice(axes):
    for row in range(1, ROWS + 1):
        axes.plot([0.4, SITES + 0.6], [row, row], color=GREY)
    for site in range(1, SITES + 1):
        axes.plot([site, site], [0, ROWS + 0.6], color=GREY)
    axes.plot(range(1, SITES + 1), [0] * SITES, "o-", color="black", markersize=7)
    axes.add_patch(Rectangle((0.5, 1.7), SITES, 0.6, color=BLUE, alpha=0.25, linewidth=0))
    axes.add_patch(Rectangle((3.7, 0.5), 0.6, ROWS, color=RED, alpha=0.35, linewidth=0))
    axes.text((SITES + 1) / 2, -0.8, "the chain, $L$ sites", ha="center")
    axes.text(-0.2, 2.5, "imaginary time, $N$ steps", rotation=90, va="center")
    axes.text(SITES + 0.75, 2, r"one step, $\beta/N$", color=BLUE, rotation=90, va="center")
    axes.text(4, ROWS + 0.8, "quantum transfer matrix", color=RED, ha="center")
    axes.set(xlim=(-0.3, SITES + 1.1), ylim=(-0.9, ROWS + 1.3), title="(a) the partition function")
    axes.set_axis_off()


def draw_roots(axes):
    (roots,) = np.array(bae.solve(32, T, MU).roots, dtype=complex)
    axes.plot(roots.real, roots.imag, "o", color=RED, fillstyle="none")
    axes.set(xlabel="Re $v$", ylabel="Im $v$", title="(b) Bethe roots, $N$ = 32")


def draw_limit(axes):
    numbers = np.array([8, 10, 12, 16, 32])
    values = [float(bae.solve(int(N), T, MU).ln_lambda) for N in numbers]
    axes.axhline(nlie.solve(T, MU).ln_lambda, color=BLUE, label="integral equations")
    axes.plot(1 / numbers, values, "o", color=RED, label="Bethe roots")
    axes.plot(0, float(bae.extrapolate(T, MU).ln_lambda), "*", color=RED, ms=9, label="their limit")
    axes.set(xlabel="$1/N$", ylabel=r"$\ln\Lambda$", title="(c) two ways to one number")
    axes.legend(loc="lower left", frameon=True, handlelength=1, handletextpad=0.4)


if __name__ == "__main__":
    figure = new_figure(width=7.2, height=2.6)
    panels = figure.subplots(1, 3, width_ratios=(1.2, 0.9, 1))
    for draw, axes in zip((draw_lattice, draw_roots, draw_limit), panels, strict=True):
        draw(axes)
    figure.savefig(sys.argv[1], dpi=170, metadata={"Software": None})
