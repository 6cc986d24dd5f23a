"""What the Bethe ansatz gives exactly for chains of any length: lowest levels, and the ends."""

from crosscheck._verify.families.long_chains.ends_energy import ENDS_ENERGY
from crosscheck._verify.families.long_chains.ends_overlap import ENDS_OVERLAP
from crosscheck._verify.families.long_chains.ends_shares import ENDS_SHARES
from crosscheck._verify.families.long_chains.growing_rings import GROWING_RINGS
from crosscheck._verify.families.long_chains.lowest_levels import LOWEST_LEVELS
from crosscheck._verify.family import Subject

SUBJECT = Subject(
    title="The lowest levels and the ends of long chains",
    order=65,
    families=(LOWEST_LEVELS, GROWING_RINGS, ENDS_OVERLAP, ENDS_SHARES, ENDS_ENERGY),
)
