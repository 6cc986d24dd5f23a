"""The thermodynamics at one Trotter number, from differences of ln Λ in multiprecision.

With L = ln Λ as a function of β and x_α = βμ_α, and D = β·∂/∂β at fixed μ,

    f = −T·L,  e = −T·DL,  S = L − DL,  C = β²·∂²L/∂β²,
    n_α = ∂L/∂x_α,  M = Σ m_α·n_α,  χ = β·(Σ m_α·∂/∂x_α)² L,
    ∂n_α/∂μ_β = β·∂²L/∂x_α∂x_β,  ∂n_α/∂T = −β·Dn_α.

The bond term of the XXZ chain is 2·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) + Δ/2, so for neighbours

    ∂f/∂Δ = 2·⟨SᶻSᶻ⟩ + 1/2,    e + Σ μ_α·n_α = 4·⟨SˣSˣ⟩ + Δ·∂f/∂Δ.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

from bae._limits.extrapolate import even_part
from bae._limits.quantities import Entries
from bae._limits.richardson import Estimate
from bae._roots.continuation import follow
from bae._roots.equations import Equations
from bae._roots.refinement import newton
from bae._roots.solve import MAX_ITERATIONS, MAX_STEPS

Direction = Sequence[Fraction | int]

# The fourth derivatives of L, over 12, stay below 1e8 down to the lowest T. Two more digits keep
# the error of a difference, step² times that, at a hundredth of the tolerance.
_TRUNCATION_DIGITS = 10
# The ferromagnet at Δ < −1 turns over within βΔμ ≈ exp(−β|Δ|), which is as little as 5e-5.
_ORDERED_PLACES = 2


def _sum(*terms: tuple[Fraction | int, Estimate]) -> Estimate:
    return Estimate(
        sum(weight * term.value for weight, term in terms),
        sum(abs(weight) * term.error for weight, term in terms),
    )


def _digits_of(number: Fraction) -> int:
    return len(str(int(number)))


class Neighbourhood:
    """L near one point, whose states are in nested order with the highest μ at 0.

    A direction moves each x_α, and with `cooling` β in proportion to itself. The neighbours are
    refined from the roots of the centre with its LU, so they cost no continuation.
    """

    def __init__(self, centre: Equations, digits: int, spare: int) -> None:
        """The derivatives get `digits` decimal places, and L `spare` more than they need."""
        self.x, self._centre = centre.ln_weights, centre
        self.states = list(zip(self.x, centre.grading, strict=True))
        # Cooling moves x_α by step·x_α, so a strong field takes a smaller step.
        places = (digits + _TRUNCATION_DIGITS) // 2 + _digits_of(-self.x[-1]) - 1
        if centre.cos_gamma > 1 and centre.grading[0] < 0:
            places += _ORDERED_PLACES
        self._step = Fraction(1, 10**places)
        self._digits = 2 * places + digits + spare
        self._roots, self._jacobian = follow(centre, MAX_STEPS)
        refined = newton(centre, self._roots, self._jacobian, self._digits, MAX_ITERATIONS)
        self._offsets, self.L = refined.offsets, even_part(centre, refined)
        self._known: dict[object, Estimate] = {}

    def _moved(self, direction: Direction, by: Fraction, cooling: int = 0) -> Estimate:
        x = tuple(w + by * d for w, d in zip(self.x, direction, strict=True))
        near = replace(self._centre, a=self._centre.a * (1 + cooling * by), ln_weights=x)
        # L does not depend on the order of the states, so like states share their neighbours.
        key = (near.a, *sorted(zip(x, near.grading, strict=True)))
        if key not in self._known:
            self._known[key] = self._at(near)
        return self._known[key]

    def _at(self, near: Equations) -> Estimate:
        roots, jacobian = self._roots, self._jacobian
        refined = newton(near, roots, jacobian, self._digits, MAX_ITERATIONS, self._offsets)
        return even_part(near, refined)

    def slope_in_delta(self) -> Estimate:
        """∂L/∂Δ. With Δ = ε·cos γ at a fixed grading ε, the step may pass through Δ = 0 or ±1."""
        centre, by = self._centre, self._step**2
        near = centre.with_cos_gamma(centre.cos_gamma + centre.grading[0] * by)
        return _sum((1 / by, self._at(near)), (-1 / by, self.L))

    def slope_ahead(self, direction: Direction) -> Estimate:
        """One neighbour is enough, at the square of the step."""
        by = self._step**2
        return _sum((1 / by, self._moved(direction, by)), (-1 / by, self.L))

    def slope(self, direction: Direction, cooling: int = 0) -> Estimate:
        up, down = (self._moved(direction, by, cooling) for by in (self._step, -self._step))
        return _sum((1 / (2 * self._step), up), (-1 / (2 * self._step), down))

    def curvature(self, direction: Direction, cooling: int = 0) -> Estimate:
        if not cooling and not any(direction):
            return Estimate(0, 0)
        up, down = (self._moved(direction, by, cooling) for by in (self._step, -self._step))
        weight = self._step**-2
        return _sum((weight, up), (-2 * weight, self.L), (weight, down))

    def towards(self, state: int, away_from: int | None = None) -> list[int]:
        return [(k == state) - (k == away_from) for k in range(len(self.x))]


def at_trotter_number(
    centre: Equations,
    T: Fraction,
    moments: Sequence[Fraction],
    digits: int,
    spare: int,
    response: bool,
    delta: Fraction | None,
) -> Entries:
    """Every quantity, for states in nested order with the highest μ at 0."""
    spread = max(moments) - min(moments)
    # The factors that turn derivatives of L into f, M and χ magnify their errors.
    near = Neighbourhood(centre, digits, spare + _digits_of(max(T, spread, spread**2 / T)))
    L, DL = near.L, near.slope(near.x, cooling=1)
    field = [(m - moments[0]) / (spread or 1) for m in moments]
    densities = _densities(near)
    scalars = {
        "free_energy": _sum((-T, L)),
        "energy": _sum((-T, DL)),
        "entropy": _sum((1, L), (-1, DL)),
        "specific_heat": near.curvature(near.x, cooling=1),
        "magnetisation": _sum(*zip(moments, densities, strict=True)),
        "susceptibility": _sum((spread**2 / T, near.curvature(field))),
    }
    if delta is not None:
        df_ddelta = _sum((-T, near.slope_in_delta()))
        bond = _sum((-T, DL), *((T * x, n) for x, n in zip(near.x, densities, strict=True)))
        scalars["szsz"] = _sum((Fraction(1, 2), df_ddelta), (Fraction(-1, 4), Estimate(1, 0)))
        scalars["sxsx"] = _sum((Fraction(1, 4), bond), (-delta / 4, df_ddelta))
    entries: Entries = {(name, ()): value for name, value in scalars.items()}
    entries |= {("densities", (state,)): n for state, n in enumerate(densities)}
    return entries | (_response(near, T) if response else {})


def _densities(near: Neighbourhood) -> list[Estimate]:
    """The first state, and those like it, share what the others leave."""
    first = near.states[0]
    others = {
        k: near.slope_ahead(near.towards(k)) for k, own in enumerate(near.states) if own != first
    }
    share = Fraction(1, near.states.count(first))
    rest = _sum((share, Estimate(1, 0)), *((-share, n) for n in others.values()))
    return [others.get(k, rest) for k in range(len(near.states))]


def _response(near: Neighbourhood, T: Fraction) -> Entries:
    """The mixed derivatives, from curvatures along straight lines.

    The rows of H_αβ = ∂²L/∂x_α∂x_β add up to zero, as the densities add up to one. So the
    curvatures d_αβ = H_αα + H_ββ − 2·H_αβ between pairs of states fix it, with ⟨·⟩ a mean:

        2·H_αβ = ⟨d_α·⟩ + ⟨d_·β⟩ − ⟨d⟩ − d_αβ.

    Cooling and raising x_α at once has the curvature C + 2·Dn_α + H_αα.
    """
    q, states = len(near.x), range(len(near.x))
    d = [[near.curvature(near.towards(a, b)) for b in states] for a in states]
    means = [_sum(*((Fraction(1, q), entry) for entry in row)) for row in d]
    mean = _sum(*((Fraction(1, q), entry) for entry in means))
    half = 1 / (2 * T)
    entries: Entries = {
        ("dn_dmu", (a, b)): _sum(
            (half, means[a]), (half, means[b]), (-half, mean), (-half, d[a][b])
        )
        for a, b in product(states, states)
    }
    C = near.curvature(near.x, cooling=1)
    for a in states:
        both = near.curvature([w + (k == a) for k, w in enumerate(near.x)], cooling=1)
        own = entries["dn_dmu", (a, a)]
        entries["dn_dT", (a,)] = _sum((-half, both), (half, C), (Fraction(1, 2), own))
    return entries
