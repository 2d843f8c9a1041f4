"""What the routes to a lower bound have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

from qthunt_engine.fields import Symbols

STEP_SECONDS = 0.1  # a step is short, so that a proof can stop, report and resume
TOO_LONG = 1e8  # nominal seconds beyond which a route is not laid out at all

Step = Callable[[int], Symbols | None]
"""Takes the weight of the lightest word so far, and returns a lighter codeword if it meets one."""


class Route(ABC):
    """Once all steps are done, the code has no nonzero word lighter than both `bound` and those they returned."""

    name: str
    bound: int
    seconds: float  # nominal, for one core
    resumable = True  # whether finished steps can be skipped in another process
    parallel = True

    @abstractmethod
    def steps(self) -> Iterator[tuple[Step, float]]:
        """Each step with its nominal time, always in the same order."""

    def conclude(self) -> int:
        """The bound that the finished steps prove, or 0. One that is below `bound` is the exact distance."""
        return self.bound
