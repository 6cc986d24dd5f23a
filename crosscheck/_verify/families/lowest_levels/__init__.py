"""The chain's own Bethe roots against matrices, free fermions and the integral equations."""

from crosscheck._verify.families.lowest_levels.exact import LOWEST_LEVELS
from crosscheck._verify.families.lowest_levels.growing import GROWING_RINGS
from crosscheck._verify.family import Subject

SUBJECT = Subject(
    title="The lowest levels of long chains", order=63, families=(LOWEST_LEVELS, GROWING_RINGS)
)
