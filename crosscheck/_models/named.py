"""The chains that have names, and `model`, which builds any chain from a user's options."""

from __future__ import annotations

import difflib
import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from crosscheck._models.chain import (
    CONVENTIONS,
    MAX_STATES,
    Model,
    family,
    number,
    numbers,
    require_states,
)


def _spin_orbital(g_s: float = 1.0, g_tau: float = 0.0) -> Model:
    plus, minus = (g_s + g_tau) / 2, (g_s - g_tau) / 2
    return Model(
        "spin-orbital",
        (plus, minus, -minus, -plus),
        (0.0,) * 4,
        description="SU(4) spin-orbital chain: P = (2 S·S + 1/2)(2 τ·τ + 1/2), "
        f"m = g_S S^z + g_τ τ^z with g_S = {g_s:g}, g_τ = {g_tau:g}",
    )


def _multiplet(name: str, q: int, meaning: str, /, g_s: float = 1.0) -> Model:
    """The q states as one spin (q − 1)/2."""
    require_states(q)
    moments = tuple(g_s * ((q - 1) / 2 - alpha) for alpha in range(q))
    return Model(name, moments, (0.0,) * q, description=f"{meaning}, m = {g_s:g} S^z")


def _ladder(rung: float = 6.0, g_s: float = 1.0) -> Model:
    return Model(
        "ladder",
        (0.0, g_s, 0.0, -g_s),
        (rung, 0.0, 0.0, 0.0),
        description="integrable two-leg ladder, a rung per site: P = (2 S·S + 1/2)(2 S'·S' + 1/2) "
        f"along the legs and {rung:g} (S·S' − 1/4) on each rung; states singlet, t+, t0, t−",
    )


def _t_j(J: float, chemical_potential: float = 0.0, g_s: float = 1.0) -> Model:
    electron = J + chemical_potential
    return Model(
        "t-J",
        (g_s / 2, -g_s / 2, 0.0),
        (electron, electron, -J),
        (1, 1, -1),
        "supersymmetric t-J chain: −J (c†c + h.c.) + 2J (S·S − n·n/4) on each bond, "
        f"chemical potential {chemical_potential:g}; states up, down, hole",
    )


def _xx(g_s: float = 1.0) -> Model:
    meaning = f"XX chain of spins 1/2, which is free fermions, m = {g_s:g} S^z"
    return Model("XX", (g_s / 2, -g_s / 2), (0.0, 0.0), (1, -1), meaning, convention="XX")


def _xxz(delta: float | None = None, g_s: float = 1.0) -> Model:
    meaning = f"XXZ chain of spins 1/2, m = {g_s:g} S^z"
    return Model("xxz", (g_s / 2, -g_s / 2), (0.0, 0.0), None, meaning, 1.0, "XXZ", delta=delta)


def _heisenberg(g_s: float = 1.0) -> Model:
    return replace(MODELS["spin-1/2"](g_s), convention="SS")


MODELS: dict[str, Callable[..., Model]] = {
    "spin-orbital": _spin_orbital,
    "spin-1/2": partial(_multiplet, "spin-1/2", 2, "Heisenberg chain: P = 2 S·S + 1/2"),
    "spin-1": partial(_multiplet, "spin-1", 3, "SU(3) spin-1 chain: P = S·S + (S·S)² − 1"),
    "spin-3/2": partial(
        _multiplet,
        "spin-3/2",
        4,
        "SU(4) spin-3/2 chain: P = 2/9 (S·S)³ + 11/18 (S·S)² − 9/8 S·S − 67/32",
    ),
    "ladder": _ladder,
    "t-J": _t_j,
    "XX": _xx,
    "heisenberg": _heisenberg,
    "xxz": _xxz,
}
_ALIASES = {"xxx": "heisenberg", "uls": "spin-1", "tj": "t-J"}
_OTHER_MODELS = {
    "hubbard": "the Hubbard chain is another model, not solved here; at half filling and large U "
    "it tends to heisenberg with J = 4t²/U",
    "haldane": "the Haldane chain, Σ S·S for spin 1, is another model and not integrable; "
    "spin-1 here is the SU(3) point, S·S + (S·S)²",
}
NAMES = ", ".join([*MODELS, f"SU(2) to SU({MAX_STATES})"])


def _su(q: int) -> Callable[..., Model]:
    return partial(_multiplet, f"SU({q})", q, f"SU({q}) chain, its states read as one spin")


def _builder(name: str) -> Callable[..., Model]:
    key = str(name).strip().lower().replace("_", "-")
    if rank := re.fullmatch(r"su[-(]?(\d{1,4})\)?", key):
        return _su(int(rank[1]))
    known = {each.lower(): each for each in MODELS} | _ALIASES
    if key in known:
        return MODELS[known[key]]
    if key in _OTHER_MODELS:
        raise ValueError(_OTHER_MODELS[key])
    nearest = difflib.get_close_matches(
        key, [*known, *(f"su({q})" for q in range(2, MAX_STATES + 1))], 1
    )
    hint = (
        f"did you mean {known.get(nearest[0], nearest[0].upper())}? Choose" if nearest else "choose"
    )
    raise ValueError(f"unknown model {name!r}; {hint} from {NAMES}")


def _named(name: str, J: float, parameters: dict[str, Any]) -> Model:
    builder = _builder(name)
    accepted = list(inspect.signature(builder).parameters)
    given = {key: value for key, value in parameters.items() if key != "delta" or value is not None}
    values = {key: number(key, value) for key, value in given.items()}
    if unknown := sorted(set(values) - set(accepted)):
        own = ", ".join(key for key in accepted if key != "J")
        hint = "; the anisotropic chain is --model xxz" if "delta" in unknown else ""
        raise ValueError(f"the {name} model has no parameter {unknown[0]}; it takes {own}{hint}")
    return builder(**values, **({"J": J} if "J" in accepted else {}))


def model(
    name: str | None = None,
    *,
    moments: Iterable[float] | None = None,
    mu: Iterable[float] | None = None,
    grading: Iterable[int] | None = None,
    J: float = 1.0,
    convention: str | None = None,
    sites: int | None = None,
    boundary: str = "periodic",
    filling: float | None = None,
    densities: Iterable[float] | None = None,
    **parameters: float,
) -> Model:
    """A model by name, or from its own `moments` and `grading`.

    Parameters
    ----------
    name
        "spin-orbital" (the default), "spin-1/2", "spin-1", "spin-3/2", "SU(2)" to "SU(10)", "XX",
        "heisenberg", "xxz", "ladder" or "t-J", in any case.
    moments, grading
        Each state's magnetic moment and sign, in place of a name. Given only `mu` or `grading`,
        four states have the spin-orbital moments, and any other number those of one spin.
    mu
        Each state's potential at h = 0. It is added to the model's own.
    J
        The coupling, in the unit of T, h and `mu`.
    convention
        "P" for the bond term J·P, or "SS" for J·S·S. "heisenberg" has the second by default.
    sites, boundary
        The length of a finite chain, and whether it is "periodic" or "open".
    filling, densities
        The fixed number of electrons per site of "t-J", or the fixed share of every state.
    **parameters
        The Landé factor `g_s` of any named model, `g_tau` of "spin-orbital", `rung` of "ladder",
        `chemical_potential` of "t-J", and the anisotropy `delta` of "xxz", from −20 to 20.

    Returns
    -------
    Model

    Raises
    ------
    ValueError
        If the arguments describe no chain. The message names the cause.

    Examples
    --------
    >>> import crosscheck
    >>> crosscheck.model("spin-1", g_s=2).moments
    (2.0, 0.0, -2.0)
    """
    J = number("J", J)
    offsets = None if mu is None else numbers("mu", mu)
    signs: Any = None if grading is None else numbers("grading", grading)
    if name is not None and (moments is not None or signs is not None):
        raise ValueError(f"the {name} model fixes its moments and grading; give them or the name")
    if moments is not None:
        if parameters:
            raise ValueError(f"{min(parameters)} belongs to a named model, not to free moments")
        given = numbers("moments", moments)
        base = Model("custom", given, (0.0,) * len(given), description="free moments")
    else:
        q = len(next((each for each in (signs, offsets) if each is not None), range(4)))
        default = "spin-orbital" if q == 4 else f"SU({q})"
        base = _named(default if name is None else name, J, parameters)
    if signs is not None:
        base = replace(base, grading=signs)
        if base.grading:
            bosons = base.grading.count(1)
            meaning = f"sl({bosons}|{len(signs) - bosons}) chain: P is the graded permutation"
            base = replace(base, name="custom", description=meaning)
    if offsets is not None:
        own = replace(base, mu=offsets).mu  # checks the length
        base = replace(base, mu=tuple(a + b for a, b in zip(base.mu, own, strict=True)))
    if base.convention not in CONVENTIONS:
        if convention not in (None, "SS", base.convention):
            raise ValueError(
                f"the {base.name} model has its own bond term, J {family(base).bond_term}; "
                "give no convention"
            )
        convention = None
    setting: Any = {
        "sites": sites,
        "boundary": boundary,
        "filling": filling,
        "densities": densities,
    }
    chain = replace(
        base, J=J, convention=base.convention if convention is None else convention, **setting
    )
    if filling is not None and parameters.get("chemical_potential"):
        raise ValueError("give filling or chemical_potential, not both: each decides the other")
    if filling is not None:
        return replace(chain, description=chain.description.replace(", chemical potential 0", ""))
    return chain


def as_model(given: Model | str | None) -> Model:
    """What the `model` argument of the public functions accepts."""
    if isinstance(given, Model):
        return given
    if given is None or isinstance(given, str):
        return model(given)
    raise ValueError(f"model must be a name or the result of crosscheck.model(); got {given!r}")


def legs(model: Model) -> int:
    """The width of the lattice whose rung is one site of the chain."""
    return 2 if model.name == "ladder" else 1


def spins(model: Model) -> set[float]:
    """What a simulation may call the spin: that of a whole site, or a spin 1/2 within it."""
    is_composite = model.name in ("spin-orbital", "ladder", "t-J")
    return {(len(model.mu) - 1) / 2} | ({0.5} if is_composite else set())


def lande_factors(model: Model) -> tuple[float, float] | None:
    """|g_S| and |g_τ|, if the model is the spin-orbital chain with no other potentials."""
    if model.name != "spin-orbital" or len(set(model.mu)) > 1:
        return None
    g_s, g_tau = (round(abs(model.moments[0] - model.moments[k]), 12) for k in (2, 1))
    return g_s, g_tau
