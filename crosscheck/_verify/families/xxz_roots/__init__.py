"""Checks of the Bethe roots of the XXZ chain, in the solvers' units."""

from crosscheck._verify.families.xxz_roots.both_sides import BOTH_SIDES
from crosscheck._verify.families.xxz_roots.free_fermions import FREE_FERMIONS
from crosscheck._verify.families.xxz_roots.matrix import MATRIX
from crosscheck._verify.family import Subject

SUBJECT = Subject(
    title="The XXZ chain from both sides", order=85, families=(MATRIX, BOTH_SIDES, FREE_FERMIONS)
)
