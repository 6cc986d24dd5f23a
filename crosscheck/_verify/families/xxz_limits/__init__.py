"""Checks of the XXZ chain against what is known at low T, at T = 0 and for large Δ."""

from crosscheck._verify.families.xxz_limits.gap import GAP
from crosscheck._verify.families.xxz_limits.ground_state import GROUND_STATE
from crosscheck._verify.families.xxz_limits.ising import ISING
from crosscheck._verify.families.xxz_limits.luttinger import LUTTINGER
from crosscheck._verify.family import Subject

SUBJECT = Subject(
    title="Limits of the XXZ chain", order=56, families=(GROUND_STATE, LUTTINGER, GAP, ISING)
)
