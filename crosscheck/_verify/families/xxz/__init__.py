"""The XXZ chain: its two solvers against each other, and against what is known in its limits."""

from crosscheck._verify.families.xxz.both_sides import BOTH_SIDES
from crosscheck._verify.families.xxz.free_fermions import FREE_FERMIONS
from crosscheck._verify.families.xxz.gap import GAP
from crosscheck._verify.families.xxz.ground_state import GROUND_STATE
from crosscheck._verify.families.xxz.ising import ISING
from crosscheck._verify.families.xxz.luttinger import LUTTINGER
from crosscheck._verify.families.xxz.matrix import MATRIX
from crosscheck._verify.family import Subject

SUBJECT = Subject(
    title="The XXZ chain",
    order=90,
    families=(MATRIX, BOTH_SIDES, FREE_FERMIONS, GROUND_STATE, LUTTINGER, GAP, ISING),
)
