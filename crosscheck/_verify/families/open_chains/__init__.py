"""The share of an open chain's ends: against the matrix, short chains and the lowest levels."""

from crosscheck._verify.families.open_chains.lowest_levels import ENDS_ENERGY
from crosscheck._verify.families.open_chains.matrix import ENDS_OVERLAP
from crosscheck._verify.families.open_chains.short_chains import ENDS_SHARES
from crosscheck._verify.family import Subject

SUBJECT = Subject(
    title="The ends of open chains", order=65, families=(ENDS_OVERLAP, ENDS_SHARES, ENDS_ENERGY)
)
