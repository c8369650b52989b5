import re
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from support import Leak, lone_areas, random_graph

import primateconn as pc
from primateconn import dynamics as dyn
from primateconn.studies import magrou2025

CUE = dyn.Pulse("a0", "A", onset=0.05, duration=0.1, amplitude=0.3, name="cue")
TASK = dyn.Protocol(0.9, [CUE])
KEEP = [dyn.Final(), dyn.WindowMeans({"cue": (0.05, 0.15), "all": (0, 0.9)}), dyn.Trace(every=0.05)]
OVER = {
    "graph": {"sparse": random_graph(density=0.2), "dense": random_graph(seed=1)},
    "compression": [0.3, 0.5],
    "sigma": [0, 0.01],
    "cue_onset": [0.05, 0.0735],
    "lesions": [[], ["a1", "a2"]],
}


def mixed_sweep(**options):
    model = dyn.WorkingMemory()
    return dyn.sweep(random_graph(), model, TASK, over=OVER, seeds=[7, 2, 9], keep=KEEP, **options)


@pytest.fixture(scope="module")
def grid():
    return mixed_sweep()


def test_the_result_is_labelled(grid):
    assert grid["rate"].dims == (*OVER, "seed", "area", "pool")
    assert grid["rate_mean"].dims[-3:] == ("window", "area", "pool")
    assert grid["lesions"].to_numpy().tolist() == ["none", "a1+a2"]
    units = [grid[name].attrs["units"] for name in ("rate", "sigma", "cue_onset", "time")]
    assert units == ["Hz", "nA", "s", "s"]


@pytest.mark.parametrize(("n_jobs", "chunk_size"), [(1, 1), (1, 1000), (2, 7), (3, 33)])
def test_results_do_not_depend_on_how_the_work_is_cut(grid, n_jobs, chunk_size):
    xr.testing.assert_identical(mixed_sweep(n_jobs=n_jobs, chunk_size=chunk_size), grid)


@pytest.mark.parametrize("sigma", [0, 0.01])
def test_simulate_replays_a_run_and_the_reductions_are_those_of_its_trace(grid, sigma):
    point = {"graph": "dense", "compression": 0.5, "cue_onset": 0.0735, "lesions": "a1+a2"}
    kept = grid.sel(point | {"sigma": sigma, "seed": 2})
    pulse = dyn.Pulse("a0", "A", onset=0.0735, duration=0.1, amplitude=0.3)
    task = dyn.Protocol(0.9, [pulse], lesions=["a1", "a2"])
    model = dyn.WorkingMemory(compression=0.5, sigma=sigma)
    rate = dyn.simulate(OVER["graph"]["dense"], model, task, seed=2)["rate"].to_numpy()
    np.testing.assert_array_equal(kept["rate"], rate[-1])
    np.testing.assert_array_equal(kept["rate_trace"], rate[::100])
    means = [rate[100:300].mean(axis=0, dtype=float), rate[:-1].mean(axis=0, dtype=float)]
    np.testing.assert_allclose(kept["rate_mean"], means, rtol=2e-7)


def test_points_durations_and_delays():
    points = pd.DataFrame({"speed": [500, 900, 500], "duration": [0.02, 0.05, 0.03]})
    graph, task = random_graph(), dyn.Protocol(1, initial={"x": {"a0": 1}})
    keep = [dyn.Final(), dyn.Trace(areas=["a1"])]
    result = dyn.sweep(graph, Leak(), task, over=points, keep=keep).sel(seed=0)
    assert result["x_trace"].count("time").squeeze().to_numpy().tolist() == [21, 51, 31]
    for point, (speed, duration) in points.iterrows():
        run = dyn.simulate(graph, Leak(speed=speed), task.replace(duration=duration))
        np.testing.assert_array_equal(result["x"][point], run["x"][-1])


def test_graphs_with_different_areas_share_a_result():
    over = {"graph": [lone_areas("a", "b"), lone_areas("c", "b")]}
    task = dyn.Protocol(0.001, initial={"x": {"b": 2}})
    x = dyn.sweep(None, Leak(tau=0.002), task, over=over)["x"].sel(seed=0)
    np.testing.assert_allclose(x.sel(area=["a", "b", "c"]), [[0, 1, np.nan], [np.nan, 1, 0]])


def test_a_run_that_diverges_is_flagged_and_the_others_go_on():
    task, over = dyn.Protocol(1, initial={"x": {"b": 1}}), {"tau": [1, -0.001, 2]}
    with pytest.warns(pc.PrimateconnWarning, match="1 of 3 runs diverged, the first of them in b"):
        result = dyn.sweep(lone_areas("a", "b"), Leak(), task, over=over).sel(seed=0)
    assert result["diverged_area"].to_numpy().tolist() == ["", "b", ""]
    assert result["diverged_time"][1] == pytest.approx(0.12)
    np.testing.assert_allclose(result["x"].sel(area="b"), np.exp([-1, np.nan, -0.5]), rtol=1e-3)


def test_memory_does_not_grow_with_the_duration():
    def peak(duration):
        tracemalloc.start()
        keep = dyn.WindowMeans({"all": (0, duration)})
        model = Leak(sigma=1, speed=100)
        dyn.sweep(random_graph(), model, dyn.Protocol(duration), seeds=16, keep=keep, n_jobs=1)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    peak(1)
    assert peak(500) < 1.5 * peak(5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seeds": 10**12}, r"would need [\d,.]+ GB.*split the axes"),
        ({"seeds": 10**7, "keep": dyn.Trace()}, "GB of memory.*larger every="),
        ({"over": {"g": [1]}}, "Did you mean 'G'"),
        ({"over": {"cue_amplitud": [1]}}, "Did you mean 'cue_amplitude'"),
        ({"over": {"G": 0.5}}, "must be a list of values"),
        ({"over": {"G": []}}, "is empty"),
        ({"over": {"G": [0.5, -1]}}, "G is -1"),
        ({"over": [{"G": 1}, {"Jmax": 1}]}, "Point 1 of over must set G"),
        ({"over": {"model": [dyn.WorkingMemory(), Leak()]}, "dt": 0.001}, "different variables"),
        ({"over": {"model": [dyn.WorkingMemory(), Leak()]}}, "differ in their step"),
        ({"keep": "regime"}, r"Regime\(\)"),
        ({"keep": dyn.WindowMeans({"late": (1, 2)})}, "window 'late'"),
        ({"seeds": 0}, "seeds is 0"),
        ({"n_jobs": 0}, "n_jobs is 0"),
        ({"over": {"G": [1, 2, 3]}, "refine": True}, r"keep=Regime\(\)"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(pc.InputError, match=message):
        dyn.sweep(random_graph(), dyn.WorkingMemory(), TASK, **options)


def test_the_progress_bar_shows_the_time_left(capsys):
    dyn.sweep(lone_areas(), Leak(), dyn.Protocol(1), seeds=40, progress=True)
    assert re.search(r"40/40 \[\d+:\d+<00:00", capsys.readouterr().err)


@pytest.mark.parametrize("species", ["macaque", "marmoset"])
def test_refinement_needs_a_fifth_of_the_plane_and_agrees_on_99_percent(real_anatomy, species):
    arguments = real_anatomy.networks[species], magrou2025.model(species), magrou2025.task()
    over = dict.fromkeys(["rho1", "rho2"], np.linspace(0, 2, 81))
    full = dyn.sweep(*arguments, over=over, keep=dyn.Regime())
    refined = dyn.sweep(*arguments, over=over, keep=[dyn.Regime(), dyn.Final()], refine=True)
    assert refined["filled"].mean() >= 0.8
    assert (refined["regime"] == full["regime"]).mean() >= 0.99
    assert ((refined["regime"] == full["regime"]) | refined["filled"]).all()
    assert (refined["rate"].isnull() == refined["filled"]).all()


def test_gathering_the_runs_that_have_not_settled_changes_no_bit(memory_graph):
    over = {"G": np.random.default_rng(0).uniform(0, 1.2, 70), "distractor_onset": [4.5, 12]}
    arguments = memory_graph, magrou2025.model(sigma=0), magrou2025.task().replace(duration=20)
    keep = [dyn.Final(), dyn.Regime(), dyn.Trace(every=1)]
    together, apart = (
        dyn.sweep(*arguments, over=over, keep=keep, n_jobs=1, chunk_size=n) for n in (140, 3)
    )
    xr.testing.assert_identical(together, apart)
