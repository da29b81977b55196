"""Demography: counts in, frozen results out. The names below are the whole public interface."""

from .brass_intercensal import brass_intercensal
from .combined import combined
from .differential import differential
from .ggb import ggb
from .ggb_seg import ggb_seg
from .growth_balance import growth_balance
from .life_table import life_tables
from .old_age import old_age
from .options import OptionError
from .population import populations
from .preston_coale import preston_coale
from .preston_hill_cohort import preston_hill_cohort
from .preston_hill_stable import preston_hill_stable
from .registry import estimate
from .run import Result
from .seg import seg

__all__ = [
    "OptionError",
    "Result",
    "brass_intercensal",
    "combined",
    "differential",
    "estimate",
    "ggb",
    "ggb_seg",
    "growth_balance",
    "life_tables",
    "old_age",
    "populations",
    "preston_coale",
    "preston_hill_cohort",
    "preston_hill_stable",
    "seg",
]
