"""The convolution with the XXZ kernel, as products of real matrices on a mesh.

The kernel has no closed form in x, but it is made of operators that have one. With

    C_a f(x) = (i/2π)·∫ c(x − y + ia)·f(y) dy,
    W = C₁ − C₋₁,        W₊ = C₂ − C₋₀,        W₋ = C₊₀ − C₋₂,

W multiplies a Fourier transform by w = sinh((π/γ − 2)·k/2)/sinh(πk/2γ), and W± by exp(∓k)·w. The
kernel matrix of b and b̄ is then

    K = −𝕎·(1 + W)⁻¹,        𝕎 = [[W, −W₊], [−W₋, W]].
"""

from __future__ import annotations

import numpy as np

from nlie._numerics.cauchy import Complex, half_line, pole_corrections
from nlie._numerics.memory import kept, make_room
from nlie._numerics.mesh import Mesh, Real
from nlie._xxz.trigonometry import Trigonometry

_BELOW = 1e-30j  # Takes a point that lies on the real axis to its lower side.
# −i for b and +i for b̄, as the signs with which the imaginary and the real part change places.
_TIMES_I = np.array([[1.0, -1.0], [-1.0, 1.0]]).reshape(2, 1, 2, 1)


def operator_bytes(mesh: Mesh, functions: int) -> float:
    """Two operators, for two parities, each of one matrix or of three."""
    return 32.0 * (2 * functions - 1) * mesh.size**2


def _coth_matrices(trig: Trigonometry, mesh: Mesh, z: Complex) -> tuple[Complex, Complex]:
    """The matrices of ∫ c(z − y)·f(y) dy over y > 0, and of the same with (s·c(s) − 1)/g for c(s).

    c has a pole at every multiple of iπ/γ. The nearest is a Cauchy integral, exact at any distance.
    The rest of c takes Gauss's rule, which is mended on the panels that are long beside the others.
    """
    spacing = 1j * np.pi / trig.gamma if trig.g else 0
    turns = np.rint(((z - mesh.end / 2) / spacing).real) if trig.g else np.zeros(z.size)
    nearest = z - turns * spacing - _BELOW
    regular = mesh.weights * trig.regular(nearest[:, None] - mesh.nodes)
    if trig.g:
        regular += pole_corrections(mesh, nearest, spacing) / trig.g
    whole = half_line(mesh, nearest) + trig.g * regular
    s, turned = z[:, None] - mesh.nodes, turns != 0
    regular *= s
    regular[turned] = (s[turned] * whole[turned] - mesh.weights) / trig.g
    return whole, regular


def _shifted(trig: Trigonometry, mesh: Mesh, a: float) -> Complex:
    """C_a and its slope, each for an even and for an odd function.

    By parts, C_a f = (i/2π)·∫ ln sinh γ(x − y + ia)·f′(y) dy. The slope is the derivative of that
    kernel by g, as x and y follow the flow: (s·c(s) − 1)/2g + (ξ(x) − ξ(y))·c(s), s = x − y + ia.
    """
    z, flow = mesh.nodes + 1j * a, trig.flow(mesh.nodes)
    direct, direct_rest = _coth_matrices(trig, mesh, z)
    mirrored, mirrored_rest = _coth_matrices(trig, mesh, -z)
    right = np.stack([direct, direct_rest / 2 + (flow[:, None] - flow) * direct])
    left = np.stack([-mirrored, mirrored_rest / 2 - (flow[:, None] + flow) * mirrored])
    return 0.5j / np.pi * np.stack([right + left, right - left], axis=1)


class XxzConvolution:
    """f ↦ K * f, for b and b̄ or for b alone."""

    def __init__(self, trig: Trigonometry, mesh: Mesh, functions: int) -> None:
        self.nbytes = operator_bytes(mesh, functions)
        make_room(4 * self.nbytes)  # With the work space.
        self._mesh = mesh
        # On real functions C₋ₐ = −conj Cₐ. So W = 2·Re C₁, and W₋ is the conjugate of W₊.
        parts = [2 * _shifted(trig, mesh, 1).real]
        if functions == 2:
            upper = _shifted(trig, mesh, 2) - _shifted(trig, mesh, 0)
            parts += [upper.real, upper.imag]
        W, slope = np.concatenate(parts, axis=2).swapaxes(2, 3)
        self._kernel = -np.linalg.solve(np.eye(mesh.size) + W[..., : mesh.size], W)
        self._slope = np.ascontiguousarray(slope)

    def __call__(self, f: Real) -> Real:
        return _applied(self._kernel, f)

    def slope(self, f: Real) -> Real:
        """The function F with ∫ F·r dx = ∫ f·(d𝕎/dg * r) dx for every r."""
        # An integration by parts moves the derivative from r to F.
        return self._mesh.derivative(_applied(self._slope, f))


def _applied(matrices: Real, f: Real) -> Real:
    """[[A, −B − iC], [−B + iC, A]] on f, from the transposed A, B and C side by side."""
    d, n = f.shape[-2:]
    by_parity = f.reshape(-1, 2, d, n).swapaxes(0, 1).reshape(2, -1, n)
    products = (by_parity @ matrices).reshape(2, -1, d, 2 * d - 1, n)
    result = products[..., 0, :]
    if d == 2:
        result = result - products[:, :, ::-1, 1] + _TIMES_I * products[::-1, :, ::-1, 2]
    return result.swapaxes(0, 1).reshape(f.shape)


convolution = kept(XxzConvolution)
