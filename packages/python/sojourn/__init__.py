"""Exact batch sojourn times in polling systems.

>>> import sojourn
>>> round(sojourn.solve(sojourn.paper_model("b", 0.6)).sojourn.mean, 9)
6
"""

from ._api import *  # noqa: F403
from ._api import __version__ as __version__
from ._errors import ComputationError as ComputationError
from ._errors import InputError as InputError
from ._errors import SojournWarning as SojournWarning
from ._explore import explore as explore
from ._results import Result as Result
from ._results import Rows as Rows
