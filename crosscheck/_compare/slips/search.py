"""The search for the simplest slip."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from crosscheck._compare.data import Data
from crosscheck._compare.options import Options
from crosscheck._compare.reference import Reference, reference_of
from crosscheck._compare.rule import Judgement
from crosscheck._compare.slips.corrections import corrections
from crosscheck._compare.slips.evidence import is_convincing, is_worth_a_search, squares
from crosscheck._compare.slips.guesses import Guess, conventions, named_models
from crosscheck._compare.slips.lengths import lengths, other_settings, totals
from crosscheck._compare.slips.probe import Probe
from crosscheck._compare.slips.rounding import rounded_temperatures
from crosscheck._compare.verdicts import Trial, without
from crosscheck._routes.finite.short import without_new_traces

_NEXT_LENGTHS = 2  # after one that fits, to see whether they fit better


@dataclass(frozen=True, eq=False)
class _Explanation:
    texts: list[str]
    judged: list[Judgement]
    """Of the columns that pass with it."""
    is_complete: bool

    @property
    def misfit(self) -> float:
        return float(squares(self.judged).sum())


class _Search:
    def __init__(self, trial: Trial, options: Options) -> None:
        # No slip explains a NaN.
        unsound = {n: ~c.sound | trial.uncompared[n] for n, c in trial.data.columns.items()}
        self.data, self.rule, self.options = without(trial.data, unsound), trial.rule, options
        self.exact, self.judged = trial.exact, self.rule.judge_all(self.data, trial.exact)
        self.probe = Probe(self.data, self.judged, self.rule, options)

    def by_columns(self, data: Data, exact: Reference, *, strict: bool = True) -> _Explanation:
        """For each column that fails, the first correction that makes it pass."""
        texts, judged = [], []
        for name, plain in self.rule.judge_all(data, exact).items():
            if plain.passed:
                judged.append(plain)
                continue
            for text, expected, searched in corrections(data, name, plain, exact):
                if searched and self.options.variational:
                    continue
                after = self.rule.judge(data, name, expected)
                if after.passed and (
                    not strict or is_convincing([plain], [after], searched=searched)
                ):
                    texts.append(text)
                    judged.append(after)
                    break
        return _Explanation(texts, judged, len(judged) == len(data.columns))

    def explains(self, guess: Guess) -> _Explanation | None:
        few = guess.data[self.probe.rows]
        hint = self.by_columns(few, self.probe.exact(guess.data), strict=False)
        if not hint.is_complete or (guess.searched and hint.texts):
            return None
        found = self.by_columns(guess.data, reference_of(guess.data, self.options))
        if not found.is_complete or (guess.searched and found.texts):
            return None
        if any(each.is_loose for each in found.judged):
            return None
        if not is_convincing(list(self.judged.values()), found.judged, searched=guess.searched):
            return None
        return replace(found, texts=[guess.text, *found.texts])

    def each(self, guesses: Iterable[Guess]) -> Iterator[_Explanation]:
        return filter(None, map(self.explains, guesses))

    def best_length(self, data: Data) -> Iterator[_Explanation]:
        groups = lengths(data, self.probe)
        if found := next(filter(None, (list(self.each(group)) for group in groups)), None):
            # Values without noise leave no doubt, and longer chains take longer.
            if any(each.noisy.any() for each in self.judged.values()):
                found += [e for group in islice(groups, _NEXT_LENGTHS) for e in self.each(group)]
            yield min(found, key=lambda each: each.misfit)

    def explanations(self) -> Iterator[_Explanation]:
        data, is_finite = self.data, any(chain.sites for chain in self.data.chains)
        yield from self.each(other_settings(data) if is_finite else ())
        yield from self.each(conventions(data))
        yield from self.each(rounded_temperatures(data, self.exact, self.judged, self.probe))
        yield from self.each(totals(data, self.probe))
        is_chosen = self.options.model or data.states_model
        models = [] if is_chosen else list(named_models(data))
        yield from self.each(models)
        # Some length lies just below any upper bound, so a fit to bounds would say nothing.
        has_no_length = len(data.chains) > 1 or data.correlation or self.options.variational
        if has_no_length or not is_worth_a_search(self.judged.values()):
            return
        nearest = min(models, key=lambda each: self.probe.misfit(each.data), default=None)
        if nearest and self.probe.misfit(nearest.data) < self.probe.misfit(data):
            for found in self.best_length(nearest.data):
                yield replace(found, texts=[f"{nearest.text}; {found.texts[0]}"])
        yield from self.best_length(data)


@without_new_traces()
def find_slips(trial: Trial, options: Options) -> list[str]:
    """The simplest explanation of all that fails or, if there is none, of single columns."""
    with np.errstate(all="ignore"):
        search = _Search(trial, replace(options, route=None))  # a guess takes the quickest
        best = search.by_columns(search.data, search.exact)
        explanations = search.explanations()
        while not best.is_complete or len(best.texts) > 1:
            if (found := next(explanations, None)) is None:
                break
            if not best.is_complete or len(found.texts) < len(best.texts):
                best = found
    return best.texts
