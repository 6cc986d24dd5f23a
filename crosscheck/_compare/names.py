"""What the heading of a column means, in the spellings that people and programs give it."""

from __future__ import annotations

import difflib
import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal

from crosscheck._models.quantities import QUANTITIES, THERMAL, Quantity

# Symbols, then words. A word may be followed by a symbol, as in "specific heat C".
_SPELLINGS = {
    "T": ("t kt kbt", "temp temperature"),
    "beta": ("β 1/t", "beta inv_t inv_tmp inv_temp inverse_temperature"),
    "h": ("h hz", "field magnetic_field"),
} | {name: row.spellings for name, row in QUANTITIES.items()}
# What a file may state about its chain and its statistics.
_FACTS = {
    "sites": "l lx sites n_site n_sites num_sites chain_length system_size",
    # These may be a length, but may also count something else.
    "size": "n ns n_spins num_spins number_of_sites system_length length",
    "bins": "bins n_bins num_bins nset",
    "spin": "spin local_s",
    "dimensions": "d dim ndim dimension dimensions",
    "width": "ly lz w",
    "lattice": "lattice bc boundary boundary_condition boundary_conditions",
    "coupling": "j jx jy jxx jxy jperp jz j2 dx dz",
    "anisotropy": "delta Δ anisotropy delta_z delta/j Δ/j jz/j jz/jx jz/jxy",
}
COORDINATES = ("T", "beta", "h")
ACCEPTED = f"{', '.join(THERMAL)} (or {', '.join(QUANTITIES[name].symbol for name in THERMAL)})"

_NAMES = {
    spelling.replace("_", ""): name
    for name, (symbols, words) in _SPELLINGS.items()
    for spelling in (
        *f"{symbols} {words}".split(),
        *(word + symbol for word in words.split() for symbol in symbols.split()),
    )
}
_FACT_NAMES = {
    each.casefold().replace("_", ""): name for name, all_ in _FACTS.items() for each in all_.split()
}
_PER_STATE = {each.symbol: each for each in QUANTITIES.values() if each.per_state}
_DIMENSIONS = {"T": 1, "beta": -1, "h": 1} | {n: q.dimension for n, q in QUANTITIES.items()}

LONGEST_SYMBOL = 3  # "chi"; a longer name is a word

_LONGEST = 80  # characters of a heading; a longer text is a sentence
_UNIT = re.compile(r"\[[^\[\]]*\]|(?<!/)\((?!err)[^()]*\)")
# Brackets that hold no unit. χ(π), C(r) and χ (staggered) are other observables, and an error in
# per cent or in units of 1e-5 is not in the unit of its value.
_ARGUMENT = re.compile(r"\S\((?:[1-9]\d*|[qQkr]|L/2)\)|[(\[][^)\]]*(?i:stag|entangle|π|\bpi\b)")
_SCALE = re.compile(r"[(\[][^)\]]*(?:%|\brel|per ?cent|ppm|\de[-+−]?\d|10[-−^*])")
_MEAN = "(?:mean|average|avg|ave|uniform)?"
_VALUE = re.compile(
    rf"{_MEAN}(?P<total>total)?(?P<core>{'|'.join(map(re.escape, _NAMES))})"
    r"(?:(?P<site>/(?:ns?|l|site|spin)|per(?:site|spin)|density)|(?P<tot>tot|total))?"
    rf"(?:/?kb)?(?P<J>[/*·]?j)?{_MEAN}"
)
_ERROR = re.compile(r"(.+?)err(?:or)?|err(?:or)?(?:of)?(.+)")
_SPREAD = "(?:err|error|errorbar|std|stderr|stddev|sem|sigma|σ|uncertainty|±|\\+/?)"
_LIKE_AN_ERROR = re.compile(rf"(.*?){_SPREAD}|(?:{_SPREAD}|delta|[dδ])(.+)")
# Dc is as likely a bond dimension, DM a coupling, and ΔE a gap.
_DOUBTFUL_PREFIX = re.compile(r"[\W_]*(?:[DΔ]|delta)")
_LOWER_T = re.compile(r"(?<![A-Za-z])t(?![A-Za-z])")

# The last word of each name, such as "heat". "energy" goes to the later of its two rows.
_STEMS = {name.rpartition("_")[2]: name for name in THERMAL}
_MISSPELT = 0.85  # "enrgy" is like "energy" by 0.91, and "entry" like "entropy" by 0.83.
# Words that make a heading another observable, or a parameter of the method.
_OTHER_WORDS = re.compile(
    r"stag|abs|var|sq|kinetic|bond|entangle|renyi|neumann|binder|sign|local|transverse|max|min|"
    r"gap|diff|change|trunc|tol|exact|ref|step|time|corr|tau|statistic|(?<![a-z])err|"
    r"count|\^|\||[24]$|[/*·]t$"
)


@dataclass(frozen=True)
class Meaning:
    name: str
    """A coordinate, a quantity such as "energy" or "density_2", or a fact such as "sites"."""
    error: Literal["", "stated", "likely", "guessed"] = ""
    """The column holds error bars. "likely" ones, such as `de`, never narrow the tolerance, and
    "guessed" ones, such as `Dc`, are not used."""
    extent: Literal["", "site", "total"] = ""
    reduced: bool = False
    """In units of J, as in T/J."""

    @property
    def key(self) -> str:
        return f"{self.name}_err" if self.error else self.name


OTHER = Meaning("other")
"""A column that is known not to be wanted."""


def quantity_of(name: str) -> Quantity | None:
    symbol, _, state = name.rpartition("_")
    return _PER_STATE.get(symbol) if state.isdigit() else QUANTITIES.get(name)


def symbol_of(name: str) -> str:
    return QUANTITIES[name].symbol if name in QUANTITIES else name


def dimension_of(name: str) -> int:
    return _DIMENSIONS.get(name, 0)


def is_fact(name: str) -> bool:
    return name in _FACTS


def is_result(meaning: Meaning | None) -> bool:
    """A quantity or its error bar, as against a parameter of the run."""
    return meaning is not None and quantity_of(meaning.name) is not None


def is_bare_error(meaning: Meaning | None) -> bool:
    return meaning is not None and not meaning.name


def attached(left: Meaning | None) -> Meaning | None:
    """What a bare "error" means right after an entry of this meaning."""
    if left is None or left.error or not (is_result(left) or left.name in ("T", "beta")):
        return None
    return replace(left, error="likely")


def may_be_hopping(heading: str) -> bool:
    """A small t, as in `t` or `J/t`, is the temperature only if nothing else is."""
    return bool(_LOWER_T.search(heading)) and not re.search("temp|inv", heading, re.IGNORECASE)


def _value(key: str) -> Meaning | None:
    if (state := re.fullmatch(r"([a-z]+)([1-9][0-9]?)", key)) and state[1] in _PER_STATE:
        return Meaning(f"{state[1]}_{state[2]}")
    if key == "j/t":
        return Meaning("beta", reduced=True)
    if not (found := _VALUE.fullmatch(key)):
        return None
    name, site, J = _NAMES[found["core"]], found["site"] or "", found["J"] or ""
    is_total = found["total"] or found["tot"]
    if (site or is_total) and not (name in QUANTITIES and QUANTITIES[name].extensive):
        return None
    # E/J and χ·J are pure numbers, and so is E/NJ.
    below = J.startswith("/") or (J == "j" and site.startswith("/") and dimension_of(name) > 0)
    if J and dimension_of(name) != (1 if below else -1):
        return None
    return Meaning(name, "", "site" if site else "total" if is_total else "", bool(J))


def _error(key: str) -> Meaning | None:
    """A name of "" stands for the column to the left."""
    if (found := _ERROR.fullmatch(key)) and (of := _value(found[1] or found[2])):
        return replace(of, error="stated")
    if not (found := _LIKE_AN_ERROR.fullmatch(key)):
        return None
    if not (rest := found[1] or found[2]):
        return Meaning("", "likely")
    # dt and dβ are the steps of an imaginary time.
    if (of := _value(rest)) and (found[1] or of.name not in COORDINATES):
        return replace(of, error="likely")
    return None


def _folded(heading: str) -> str:
    return unicodedata.normalize("NFKC", heading).casefold()


def _unwrapped(heading: str) -> str:
    """Brackets around a whole heading hold no unit."""
    return (
        found[1] if (found := re.fullmatch(r"\s*[\[(]([^\[\]()]*)[\])]\s*", heading)) else heading
    )


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    if len(heading) > _LONGEST:
        return None
    heading = re.sub("[<⟨]H[>⟩]", "E", _unwrapped(heading))  # the Hamiltonian, not the field
    text = _folded(heading)
    key = re.sub(r"[\s_.'\"\u200b\ufeff$\\{}<>⟨⟩()-]", "", _UNIT.sub("", text))
    if key in _FACT_NAMES:
        return Meaning(_FACT_NAMES[key])
    found = _value(key) or _error(key)
    if found is None or (found.error and _SCALE.search(text)):
        return None
    if is_result(found) and _ARGUMENT.search(heading):
        return None
    is_doubtful = _DOUBTFUL_PREFIX.match(heading) and not re.search(f"{_SPREAD}$", key)
    if found.name and found.error == "likely" and is_doubtful:
        found = replace(found, error="guessed")
    if re.search(r"[(\[]per (site|spin)", text):
        return replace(found, extent="site")
    return replace(found, extent="total") if re.search(r"[(\[]total", text) else found


def parameter_of(name: str) -> Meaning | None:
    """Among parameters there are no results: S is the spin, and χ or M a size in the method."""
    if name in ("S", "s"):
        return Meaning("spin")
    meaning = meaning_of(name)
    return None if meaning is None or meaning.error or is_result(meaning) else meaning


def has_unit(heading: str) -> bool:
    units = _UNIT.findall(_folded(_unwrapped(heading)))
    return any(not re.match(r".(per s|total)", unit) for unit in units)


def mentions_quantity(heading: str) -> bool:
    return any(stem in _folded(heading).replace("iz", "is") for stem in _STEMS)


@lru_cache(maxsize=4096)
def resemblance(heading: str) -> tuple[str, bool] | None:
    """The quantity that an unknown heading may hold, and whether a whole word says so."""
    text = _folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:_LONGEST]))
    words = re.findall(r"[^\W\d_]+", text)
    if not words or _OTHER_WORDS.search(text):
        return None
    for word in words:
        contained = [stem for stem in _STEMS if stem in word.replace("iz", "is")]
        if stems := contained or difflib.get_close_matches(word, list(_STEMS), 1, _MISSPELT):
            is_free_energy = stems[0] == "energy" and "free" in text
            return "free_energy" if is_free_energy else _STEMS[stems[0]], True
    # A symbol comes first, as in C_qmc. At the end only E is telling: "wall s" is no entropy.
    name = "energy" if words[-1] == "e" else _NAMES.get(words[0])
    return (name, False) if name in THERMAL else None
