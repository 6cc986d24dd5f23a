"""A chain: its bond term and its potentials, its length, and what is held fixed in it."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from typing import Any

from crosscheck._core.text import printable
from crosscheck._models.family import ModelFamily
from crosscheck._models.heisenberg import Heisenberg
from crosscheck._models.t_j import TJ
from crosscheck._models.xx import XX
from crosscheck._models.xxz import XXZ

MAX_STATES = 10
MAX_SITES = 10**9
CONVENTIONS = ("P", "SS")
BOUNDARIES = ("periodic", "open")

_FAMILIES = {"P": ModelFamily, "SS": Heisenberg, "XX": XX, "XXZ": XXZ}
# Populations typed with ten digits count as the fractions that they stand for.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Model:
    """A chain in a field h, under which state α has the potential `mu[α] + h·moments[α]`.

    Make one with `crosscheck.model`. The bond term is J·P, with P the (graded) permutation. It is
    J·S·S = J·(P/2 − 1/4) if `convention` is "SS", J·(SˣSˣ + SʸSʸ) if it is "XX", and
    J·(SˣSˣ + SʸSʸ + Δ·SᶻSᶻ) if it is "XXZ". T, h, `mu` and J are in one unit of energy.

    Examples
    --------
    >>> import crosscheck
    >>> chain = crosscheck.model("xxz", delta=0.5, sites=12)
    >>> chain.convention, chain.moments, chain.sites
    ('XXZ', (0.5, -0.5), 12)
    """

    name: str
    moments: tuple[float, ...]
    mu: tuple[float, ...]
    grading: tuple[int, ...] | None = None
    """+1 or −1 for each state; None if all are +1."""
    description: str = ""
    """What the states and the terms of H stand for."""
    J: float = 1.0
    convention: str = "P"
    sites: int | None = None
    """None for the infinite chain."""
    boundary: str = "periodic"
    filling: float | None = None
    """Electrons per site of the t-J chain, if that is fixed."""
    densities: tuple[float, ...] | None = None
    """The share of each state, if all are fixed."""
    delta: float | None = None
    """The anisotropy of the XXZ chain. None if there is none, or if each point has its own."""

    def __post_init__(self) -> None:
        for check in (_labels, _states, _coupling, _bond, _length, _filling, _densities):
            for name, value in check(self).items():
                object.__setattr__(self, name, value)

    @property
    def hamiltonian(self) -> str:
        """One line that fixes H completely."""
        own = family(self)
        grading = f", grading = ({listed(own.signs)})" if own.fermions else ""
        delta = "" if self.delta is None else f", Δ = {listed([self.delta])}"
        return (
            f"H = J Σ_j {own.bond_term} − Σ_j Σ_α (μ_α + h·m_α) n_{{j,α}}, with "
            f"J = {listed([self.J])}{delta}, m = ({listed(self.moments)}), μ = ({listed(self.mu)})"
            f"{grading}; {_setting(self)}k_B = 1, all quantities per site"
        )

    def _repr_markdown_(self) -> str:
        return f"**{self.name}**: `{self.description}`\n\n`{self.hamiltonian}`"


def family(model: Model) -> ModelFamily:
    """What knows the physics of the model. This is the one place that chooses it."""
    is_t_j = model.name == "t-J" and model.grading == (1, 1, -1) and model.convention == "P"
    kind = TJ if is_t_j else _FAMILIES[model.convention]
    return kind(model.J, model.mu, model.grading or (1,) * len(model.mu), model.delta)


def with_coupling(model: Model, J: float) -> Model:
    return replace(model, J=J, mu=family(model).mu_at(J))


def infinite(model: Model) -> Model:
    return replace(model, sites=None, boundary="periodic")


def format_version(model: Model) -> int:
    """Files state a later version only if a reader of an earlier one would mistake the model."""
    is_plain = model.sites is None and model.filling is None and model.densities is None
    return max(family(model).format_version, 1 if is_plain else 2)


def parameters(model: Model) -> dict[str, Any]:
    """The model as a result file states it. `Model(**parameters)` is the same model."""
    stated = asdict(model)
    if not family(model).has_anisotropy:
        del stated["delta"]
    return stated


def _setting(model: Model) -> str:
    parts, own = [], family(model)
    if model.sites:
        shape = "open chain" if model.boundary == "open" else "ring"
        parts.append(f"{shape} of {model.sites} sites")
        if model.boundary == "periodic" and own.fermions:
            parts.append("fermions periodic")
        if model.boundary == "open" and own.end_potentials:
            parts.append(f"μ less ({listed(own.end_potentials)}) at its ends")
    if model.filling is not None:
        parts.append(f"fixed filling {model.filling:.12g}")
    if model.densities:
        parts.append(f"fixed densities ({', '.join(f'{n:.12g}' for n in model.densities)})")
    return f"{', '.join(parts)}; " if parts else ""


def listed(values: Iterable[float]) -> str:
    return ", ".join(repr(float(value) + 0.0).removesuffix(".0") for value in values)


def number(name: str, value: Any) -> float:
    try:
        found = float(value)
    except (TypeError, ValueError, OverflowError):
        found = math.nan
    if not math.isfinite(found):
        raise ValueError(f"{name} must be a finite real number; got {value!r}")
    return found + 0.0  # −0.0 would print as such


def is_iterable(values: Any) -> bool:
    """An array of no dimension claims to be iterable, and is not."""
    return isinstance(values, Iterable) and getattr(values, "ndim", 1) > 0


def numbers(name: str, values: Any) -> tuple[float, ...]:
    if isinstance(values, str | bytes) or not is_iterable(values):
        raise ValueError(f"{name} must be a sequence, one number per state; got {values!r}")
    return tuple(number(f"each entry of {name}", value) for value in values)


def require_states(q: int) -> None:
    if not 2 <= q <= MAX_STATES:
        raise ValueError(f"a model has 2 to {MAX_STATES} states; got {q}")


# Each of the following checks some fields, and returns them in their normal form.


def _labels(model: Model) -> dict[str, Any]:
    """These may come from a file, and go to the terminal."""
    return {"name": printable(str(model.name)), "description": printable(str(model.description))}


def _per_state(model: Model, name: str) -> tuple[float, ...]:
    values, q = numbers(name, getattr(model, name)), len(model.moments)
    if len(values) != q:
        raise ValueError(
            f"{name} has {len(values)} entries, but the {model.name} model has {q} states"
        )
    return values


def _states(model: Model) -> dict[str, Any]:
    moments = numbers("moments", model.moments)
    require_states(q := len(moments))
    signs = None if model.grading is None else numbers("grading", model.grading)
    if signs is not None and (len(signs) != q or not set(signs) <= {1, -1}):
        raise ValueError(f"grading must be {q} signs, each 1 or -1; got {listed(signs)}")
    return {
        "moments": moments,
        "grading": tuple(map(int, signs)) if signs and -1 in signs else None,
    }


def _coupling(model: Model) -> dict[str, Any]:
    if (J := number("J", model.J)) == 0:
        raise ValueError("J must not be 0")
    if not isinstance(model.convention, str) or model.convention not in _FAMILIES:
        raise ValueError(f"convention must be 'P' or 'SS'; got {model.convention!r}")
    delta = None if model.delta is None else number("delta", model.delta)
    return {"J": J, "mu": _per_state(model, "mu"), "delta": delta}


def _bond(model: Model) -> dict[str, Any]:
    own = family(model)
    own.require_states(model.name)
    if model.delta is not None and not own.has_anisotropy:
        raise ValueError(f"the {model.name} model has no anisotropy delta; give --model xxz")
    return {}


def _length(model: Model) -> dict[str, Any]:
    if model.boundary not in BOUNDARIES:
        raise ValueError(f"boundary must be 'periodic' or 'open'; got {model.boundary!r}")
    if model.sites is None:
        if model.boundary == "open":
            raise ValueError("an open chain needs its length: give --sites (in Python, sites=)")
        return {}
    sites = number("sites", model.sites)
    if not sites.is_integer() or not 2 <= sites <= MAX_SITES:
        raise ValueError(f"sites must be a whole number from 2 to {MAX_SITES:,}; got {sites:g}")
    return {"sites": int(sites)}


def _whole(model: Model, what: str, share: float) -> float:
    """On a finite chain a share must be that of a whole number of sites."""
    if model.sites is None:
        return share
    count = share * model.sites
    if abs(share - round(count) / model.sites) > _ROUNDING:
        raise ValueError(
            f"{what} {share:.10g} is {count:.10g} of the {model.sites} sites, not a whole number; "
            f"give a fraction such as {round(count)}/{model.sites}"
        )
    return round(count) / model.sites


def _filling(model: Model) -> dict[str, Any]:
    if model.filling is None:
        return {}
    if model.densities is not None:
        raise ValueError("give filling or densities, not both: the densities fix the filling")
    if not family(model).has_filling:
        raise ValueError(
            f"filling counts the electrons of the t-J model; for {model.name}, give densities"
        )
    filling = number("filling", model.filling)
    if not 0 <= filling <= 1:
        raise ValueError(f"filling must be from 0 to 1 electron per site; got {filling:.12g}")
    return {"filling": _whole(model, "the filling", filling)}


def _densities(model: Model) -> dict[str, Any]:
    if model.densities is None:
        return {}
    shares = _per_state(model, "densities")
    if min(shares) < 0:
        raise ValueError(f"densities must not be negative; got {listed(shares)}")
    if abs(sum(shares) - 1) > _ROUNDING:
        raise ValueError(
            f"densities are per site and must add up to 1, but {listed(shares)} make "
            f"{sum(shares):.12g}; fractions such as 1/3 are accepted"
        )
    return {"densities": tuple(_whole(model, "the density", share) for share in shares)}
