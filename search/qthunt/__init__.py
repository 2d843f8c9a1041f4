"""A search engine for record-breaking linear codes, with a fast exact minimum distance."""

from importlib.metadata import version

from qthunt.api import (
    batch,
    bounds,
    classes,
    constacyclic,
    export,
    import_table,
    improve,
    optimal,
    report,
    reproduce,
    results,
    search,
    update_table,
    verify,
)
from qthunt.code import Code
from qthunt.errors import InputError, SearchError
from qthunt.measuring import Distance
from qthunt.optimality.lengths import OptimalLength
from qthunt.polynomial_classes import PolynomialClasses
from qthunt.ranking import ConstacyclicCode
from qthunt.reproducing import Reproduction
from qthunt.result import Result
from qthunt.updating import TableChange
from qthunt.verification import Verdict
from qthunt_tables.storage import UnreadableTableError
from qthunt_tables.table import Bounds

__version__ = version("qthunt")
__all__ = [
    "Bounds",
    "Code",
    "ConstacyclicCode",
    "Distance",
    "InputError",
    "OptimalLength",
    "PolynomialClasses",
    "Reproduction",
    "Result",
    "SearchError",
    "TableChange",
    "UnreadableTableError",
    "Verdict",
    "batch",
    "bounds",
    "classes",
    "constacyclic",
    "export",
    "import_table",
    "improve",
    "optimal",
    "report",
    "reproduce",
    "results",
    "search",
    "update_table",
    "verify",
]
