"""Threads for numerical work that releases the GIL."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

_Value = TypeVar("_Value")
Mapper = Callable[..., Iterator[Any]]
_cores_taken = threading.Lock()


@cache
def _blas() -> ThreadpoolController:
    import_module("scipy.linalg")  # SciPy has a BLAS of its own, which is found only once it is loaded.
    return ThreadpoolController().select(user_api="blas")


@contextmanager
def shared_cores(worthwhile: bool) -> Iterator[Mapper]:
    """A ``map`` over as many threads as BLAS may use. Meanwhile BLAS keeps to one, or the two would fight.

    That limit is the whole process's, so a second caller at the same time gets the plain ``map``.
    """
    if not worthwhile or not _cores_taken.acquire(blocking=False):
        yield map
        return
    try:
        pool = ThreadPoolExecutor(min(8, max((blas["num_threads"] for blas in _blas().info()), default=1)))
        with _blas().limit(limits=1):
            try:
                yield pool.map
            finally:
                pool.shutdown(cancel_futures=True)
    finally:
        _cores_taken.release()


def patiently(work: Callable[[], _Value], tick: Callable[[], None]) -> _Value:
    """Run a call that cannot be interrupted, and ``tick`` meanwhile. If that raises, abandon the call."""
    future: Future[_Value] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while wait([future], timeout=0.1).not_done:
        tick()
    return future.result()
