"""A real dask cluster of worker processes that listens only on loopback."""

import logging
from contextlib import contextmanager
from types import SimpleNamespace


@contextmanager
def local_cluster(workers=2):
    """Yields ``address``, ``scheduler`` and the workers' ``pids``. A worker that dies is replaced."""
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as cluster:
        pids = [nanny.pid for nanny in cluster.workers.values()]
        yield SimpleNamespace(address=cluster.scheduler_address, scheduler=cluster.scheduler, pids=pids)
