"""An XXZ chain of any length, from powers of a small quantum transfer matrix.

Each vertex is P·exp(−βB/N), so the Ising chain is exact at any N and only the exchange has a
Trotter error. Short, long and infinite chains all come from the one matrix, and so that error does
not enter a test that predicts one of them from the others. The units are the solvers': J = 2.
"""

import numpy as np

from crosscheck._routes.results import Results

_CIRCLE = np.exp(2j * np.pi * np.arange(12) / 12)


def _matrix(N, beta, h, delta):
    """The QTM, and the vector that joins its lines in pairs, over the bond that this adds."""
    tau = beta / N
    equal, opposite = np.exp(-tau * delta / 2), np.exp(tau * delta / 2)
    stay, swap = opposite * np.cosh(tau), -opposite * np.sinh(tau)
    R = np.array([[equal, 0, 0, 0], [0, swap, stay, 0], [0, stay, swap, 0], [0, 0, 0, equal]])
    R = R.reshape(2, 2, 2, 2)  # [line, site, line', site']
    pair = np.einsum("aibj,ckdj->iacbdk", R, R).reshape(2, 4, 4, 2)
    column = pair * np.exp(beta * h * np.array([0.5, -0.5]))[:, None, None, None]
    ends = one = np.eye(2).ravel() / np.sqrt(equal**2 + stay**2 + swap**2)
    for _ in range(N // 2 - 1):
        column = np.einsum("iabj,jcdk->iacbdk", column, pair)
        column, ends = column.reshape(2, 4 * ends.size, -1, 2), np.kron(ends, one)
    return np.einsum("iabi->ab", column), ends


def _times(a, b):
    """Of Taylor series to second order, scaled so that nothing overflows; and ln of the scale."""
    (A, x), (B, y) = a, b
    C = np.array([sum(A[j] @ B[k - j] for j in range(k + 1)) for k in range(3)])
    return C / abs(C[0]).max(), x + y + np.log(abs(C[0]).max())


class _Direction:
    """ln Z and its first two derivatives along one parameter."""

    def __init__(self, at, radius):
        matrices, ends = zip(*(at(radius * z) for z in _CIRCLE), strict=True)
        weights = (radius * _CIRCLE) ** -np.arange(3)[:, None] / len(_CIRCLE)
        self.ends = np.tensordot(weights, ends, 1).real
        self.squares = [(np.tensordot(weights, matrices, 1).real, 0)]

    def ln_Z(self, L, periodic):
        while len(self.squares) < L.bit_length():
            self.squares.append(_times(self.squares[-1], self.squares[-1]))
        product, *rest = (each for k, each in enumerate(self.squares) if L >> k & 1)
        if not periodic:
            product, rest = (self.ends[:, None], 0), [product, *rest, (self.ends[..., None], 0)]
        for factor in rest:
            product = _times(product, factor)
        z, slope, curvature = np.trace(product[0], axis1=1, axis2=2)
        return np.array([product[1] + np.log(z), slope / z, 2 * curvature / z - (slope / z) ** 2])


class TrotterChain:
    def __init__(self, delta, T, h, N=4):
        self.delta, self.T, self.h = delta, T, h
        self.directions = (
            _Direction(lambda x: _matrix(N, (1 + x) / T, h, delta), 0.3 * T / (abs(delta) + h + T)),
            _Direction(lambda x: _matrix(N, 1 / T, h + x * T, delta), 0.3),
            _Direction(lambda x: _matrix(N, 1 / T, h, delta + x * T), 0.3),
        )

    def totals(self, L, periodic):
        (ln_Z, by_beta, C), (_, M, variance), (_, by_delta, _) = (
            each.ln_Z(L, periodic) for each in self.directions
        )
        T, energy, szsz = self.T, -self.T * by_beta, -by_delta / 2
        return {
            "free_energy": -T * ln_Z,
            "energy": energy,
            "entropy": ln_Z - by_beta,
            "specific_heat": C,
            "magnetisation": M,
            "susceptibility": variance / T,
            "densities": L / 2 + np.array([M, -M]),
            "szsz": szsz,
            "sxsx": (energy + self.h * M - 2 * self.delta * szsz) / 4,
        }


def results(chains, L, periodic, error=1e-6):
    """Per site or per bond, with a row for each chain. `error` covers a million sites' rounding."""
    rows = [chain.totals(L, periodic) for chain in chains]
    bonds = dict.fromkeys(("szsz", "sxsx"), L - (not periodic))
    values = {name: np.array([row[name] for row in rows]) / bonds.get(name, L) for name in rows[0]}
    return Results.of("finite", values, {name: error * (1 + abs(x)) for name, x in values.items()})
