"""Running steps on several cores. The kernels release the interpreter lock, so threads are enough."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Result = TypeVar("Result")


def in_order(steps: Iterable[tuple[Callable[[], Result], float]], jobs: int) -> Generator[tuple[Result, float]]:
    """The result of each step with its nominal time. Steps are drawn only a little ahead of the results."""
    if jobs == 1:
        yield from ((step(), seconds) for step, seconds in steps)
        return
    threads = ThreadPoolExecutor(jobs)
    pending: deque[tuple[Future[Result], float]] = deque()
    try:
        for step, seconds in steps:
            pending.append((threads.submit(step), seconds))
            if len(pending) > 4 * jobs:
                future, seconds = pending.popleft()
                yield future.result(), seconds
        for future, seconds in pending:
            yield future.result(), seconds
    finally:
        threads.shutdown(cancel_futures=True)
