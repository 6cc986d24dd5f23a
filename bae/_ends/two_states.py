"""The overlap g_N for two states, in any field and for any anisotropy.

Let sn z = sin(γz)/γ, and for each Bethe root z_j

    p_j = sn(z_j − u)·sn(z_j + u + 1),      m_j = sn(z_j + u)·sn(z_j − u − 1).

The overlap with an end is Tsuchiya's determinant (Kozlowski and Pozsgay, arXiv:1201.5884), whose
rows are p_j^M·P(m_j) − m_j^M·P(p_j) for a basis of the polynomials P of degree below M. In powers
it is as ill-conditioned as a Vandermonde matrix. In Lagrange's basis on the nodes m_j it is
det(1 − K), with a matrix K of Cauchy's kind:

    ρ_j = (m_j/p_j)^M · Π_{k≠j} (p_j − m_k)/(m_j − m_k),      K_jk = ρ_j·(p_j − m_j)/(p_j − m_k),

    g_N = |sn u·sn(1 + u)/(2·sn 1)|^M · |det(1 − K)²/(det G · Π_j ρ_j·sn² z_j)|.

G is Gaudin's matrix, the Jacobian of the logarithmic Bethe equations, which gives the norm.
"""

from collections.abc import Sequence

from flint import acb, acb_mat, arb


def sn(z: acb, gamma: acb) -> acb:
    """sin(γz)/γ, which is z at γ = 0."""
    return z if gamma.is_zero() else (gamma * z).sin() / gamma


def product(factors: Sequence[acb]) -> acb:
    """By halves, since each multiplication in a row widens a complex ball by up to √2."""
    half = len(factors) // 2
    return product(factors[:half]) * product(factors[half:]) if half else factors[0]


def ln_overlap(roots: Sequence[acb], u: acb, gamma: acb) -> arb:
    """ln g_N. It is 0/0 where two roots add up to zero, as they do without a field."""
    M, one = len(roots), acb(1)
    p = [sn(z - u, gamma) * sn(z + u + 1, gamma) for z in roots]
    m = [sn(z + u, gamma) * sn(z - u - 1, gamma) for z in roots]
    rows, divisors = [], []
    for j, z in enumerate(roots):
        across, along = [p[j] - other for other in m], [m[j] - other for other in m]
        along[j] = one
        weight = (m[j] / p[j]) ** M * product(across) / product(along)
        rows.append([-weight / difference for difference in across])
        rows[j][j] += 1
        divisors.append(weight / across[j] * sn(z, gamma) ** 2)
    size = (sn(u, gamma) * sn(1 + u, gamma) / (2 * sn(one, gamma))) ** M
    norm = _gaudin(roots, u, gamma).det() * product(divisors)
    return abs(size * acb_mat(rows).det() ** 2 / norm).log()


def _gaudin(roots: Sequence[acb], u: acb, gamma: acb) -> acb_mat:
    """G_jk = ∂/∂z_k of M·ln(m_j/p_j) + Σ_l ln[sn(z_j − z_l + 1)/sn(z_j − z_l − 1)].

    The slope of the last logarithm is −sn 2/(sn²(z_j − z_l) − sn² 1).
    """
    M = len(roots)
    sines, cosines = [sn(z, gamma) for z in roots], [(gamma * z).cos() for z in roots]
    sn_2, sn_1_squared = sn(acb(2), gamma), sn(acb(1), gamma) ** 2
    rows = [[acb(0)] * M for _ in roots]
    for j in range(M):
        for k in range(j):
            between = sines[j] * cosines[k] - cosines[j] * sines[k]
            rows[j][k] = rows[k][j] = sn_2 / (between * between - sn_1_squared)

    def cot(z: acb) -> acb:
        return (gamma * z).cos() / sn(z, gamma)

    for j, z in enumerate(roots):
        drive = cot(z + u) + cot(z - u - 1) - cot(z - u) - cot(z + u + 1)
        rows[j][j] = M * drive - sum(rows[j], acb(0))
    return acb_mat(rows)
