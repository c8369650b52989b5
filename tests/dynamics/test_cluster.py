import os
import signal
from dataclasses import dataclass

import pytest
import xarray as xr
from distributed import Client, LocalCluster
from support import random_graph

import primateconn as pc
from primateconn import dynamics as dyn
from primateconn.dynamics.sweeps.store import Store

ON_LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None}


@pytest.fixture(scope="module")
def client():
    options = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **ON_LOOPBACK, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def sweep(model=None, **options):
    model, over = model or dyn.WorkingMemory(), {"G": [0.3, 0.6, 0.9]}
    return dyn.sweep(
        random_graph(), model, dyn.Protocol(2), over=over, seeds=160, chunk_size=16, **options
    )


def test_an_address_will_do_and_so_will_a_class_that_no_worker_can_import(client):
    @dataclass(frozen=True)
    class FromANotebook(dyn.WorkingMemory):
        def inhibitory_rate(self, current):
            return 100 * current

    remote = sweep(FromANotebook(), client=client.scheduler.address)
    xr.testing.assert_identical(remote, sweep(FromANotebook()))


def test_a_worker_killed_midway_changes_nothing(client, tmp_path, monkeypatch):
    victims, add = list(client.run(os.getpid).values())[:1], Store.add

    def add_and_kill(*arguments):
        add(*arguments)
        if victims:
            os.kill(victims.pop(), signal.SIGKILL)

    monkeypatch.setattr(Store, "add", add_and_kill)
    remote = sweep(client=client, store=tmp_path)
    assert not victims
    xr.testing.assert_identical(remote, sweep())


def test_what_is_not_a_client_is_refused():
    with pytest.raises(pc.InputError, match="Client or a scheduler's address"):
        sweep(client=4)


def test_the_documented_slurm_job_script():
    from dask_jobqueue.slurm import SLURMJob

    options = {"cores": 16, "processes": 16, "memory": "16GB", "walltime": "01:00:00"}
    script = SLURMJob("tcp://127.0.0.1:8786", name="sweep", **options).job_script()
    for part in (
        "#SBATCH --cpus-per-task=16",
        "#SBATCH -t 01:00:00",
        "--nthreads 1",
        "--nworkers 16",
    ):
        assert part in script
