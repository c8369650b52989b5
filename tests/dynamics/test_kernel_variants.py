"""A batch picks among many kernels. Each must give what a lone run gives, to the last bit."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from support import Leak, random_graph, uncompiled

from primateconn import dynamics as dyn
from primateconn.dynamics.compiler import machine
from primateconn.dynamics.engine.rounding import Rounding

TASK = dyn.Protocol(0.03, initial={"x": 1})
# Not a multiple of any register's lanes, and enough for two of the widest groups.
COUPLINGS = np.linspace(0, 2, 61)


@pytest.fixture
def specs(monkeypatch):
    """The kernels that have been asked for."""
    seen, original = [], machine.compile_kernel
    monkeypatch.setattr(machine, "compile_kernel", lambda spec: seen.append(spec) or original(spec))
    return seen


def traces(graph, model, task, over, **options):
    names = [variable.name for variable in model.variables]
    keep = dyn.Trace(variables=names)
    grid = dyn.sweep(graph, model, task, over=over, keep=keep, n_jobs=1, **options)
    return np.stack([grid[f"{name}_trace"] for name in names], axis=-1)


def assert_is_replayed(trace, graph, model, task, seed=0):
    names = [variable.name for variable in model.variables]
    alone = dyn.simulate(graph, model, task, seed=seed, variables=names)
    np.testing.assert_array_equal(trace, np.dstack([alone[name] for name in names]))
    np.testing.assert_allclose(trace, uncompiled(graph, model, task, seed=seed), atol=2e-5)


@dataclass(frozen=True)
class Saturating(Leak):
    def derivatives(self, x, inputs):
        return {"x": (math.exp(-self.G * inputs.coupling) - x.x) / self.tau + inputs.noise}


@pytest.mark.parametrize("density", [0.03, 1.0])
@pytest.mark.parametrize("n_areas", [2, 7, 8, 9, 10, 11, 12, 64, 67])
def test_every_area_gets_its_inputs_however_the_blocks_and_strips_fall(n_areas, density):
    graph = random_graph(n_areas, density=density)
    grid = traces(graph, Saturating(sigma=1), TASK, {"G": COUPLINGS})
    assert_is_replayed(grid[-1, 0], graph, Saturating(sigma=1, G=2), TASK)


@dataclass(frozen=True)
class ThreeChannels(Leak):
    """Its first and last channel have equal weights if ``skew`` is 0."""

    skew: float = 0.0

    def weights(self, network):
        fln = network.links("fln")
        return fln, fln * network.links("sln"), fln * (1 + self.skew)

    def send(self, x):
        return x.x, x.x**2, 1 - x.x

    def derivatives(self, x, inputs):
        a, b, c = inputs.coupling
        return {"x": (self.G * (a - 2 * b + 3 * c) - x.x) / self.tau}


@pytest.mark.parametrize(("skews", "matrices"), [([0.0], (0, 1, 0)), ([0.0, 0.5], (0, 1, 2))])
def test_channels_share_their_weights_only_if_they_do_in_every_run(skews, matrices, specs):
    graph = random_graph(9)
    grid = traces(graph, ThreeChannels(), TASK, {"skew": skews, "G": COUPLINGS})
    assert {spec.matrices for spec in specs} == {matrices}
    for trace, skew in zip(grid[:, -1, 0], skews, strict=True):
        assert_is_replayed(trace, graph, ThreeChannels(G=2, skew=skew), TASK)


@dataclass(frozen=True)
class Coloured(Leak):
    """Its noise passes through an Ornstein–Uhlenbeck process n."""

    memory: dyn.PerArea = dyn.parameter(0.005)

    variables = (dyn.Variable("x"), dyn.Variable("n", initial=0.2))

    def derivatives(self, x, inputs):
        drive = self.G * inputs.coupling + x.n + inputs.stimulus
        return {"x": (drive - x.x) / self.tau, "n": (0.1 * inputs.noise - x.n) / self.memory}


@dataclass(frozen=True)
class Broadcast(Coloured):
    def send(self, x):
        return x.n


BY_AREA = dyn.ByArea({"a1": 0.01}, default=0.005)


@pytest.mark.parametrize(
    ("model", "task", "axis", "rows"),
    [
        (Coloured(sigma=0.1), TASK, "G", (1,)),
        (Coloured(sigma=0.1), dyn.Protocol(0.03, initial={"n": {"a34": 1}}), "G", (1,)),
        (Coloured(sigma=0.1), TASK, "memory", ()),
        (Coloured(sigma=0.1), TASK, "sigma", ()),
        (Coloured(sigma=0.1, memory=BY_AREA), TASK, "G", ()),
        (Coloured(sigma=0.1), dyn.Protocol(0.03, lesions=["a2"]), "G", ()),
        (Broadcast(sigma=0.1), TASK, "G", ()),
    ],
)
def test_noise_is_filtered_once_only_if_that_serves_all_runs(
    model, task, axis, rows, specs, monkeypatch
):
    # The filter must go on from one call of the kernel to the next.
    monkeypatch.setattr("primateconn.dynamics.engine.batch._BUFFER", 20_000)
    graph, values = random_graph(35), np.linspace(0.005, 0.1, 61)
    grid = traces(graph, model, task, {axis: values}, seeds=[4])
    assert {spec.filter_rows for spec in specs} == {rows}
    for k in (0, 60):
        assert_is_replayed(grid[k, 0], graph, model.replace(**{axis: values[k]}), task, seed=4)


def test_each_seed_has_a_filter_of_its_own(specs):
    graph, model = random_graph(), Coloured(sigma=0.1)
    grid = traces(graph, model, TASK, {"G": np.linspace(0, 2, 32)}, seeds=[3, 8])
    assert {spec.filter_rows for spec in specs} == {(1,)}
    for k, seed in enumerate((3, 8)):
        assert_is_replayed(grid[-1, k], graph, model.replace(G=2), TASK, seed=seed)


def test_the_filter_has_its_parameters_in_lanes_that_hold_no_run(specs):
    graph, model = random_graph(35), Coloured(sigma=0.1)
    grid = traces(graph, model, TASK, {"G": np.linspace(0, 2, 15)})
    assert {spec.filter_rows for spec in specs} == {(1,)}
    assert_is_replayed(grid[-1, 0], graph, model.replace(G=2), TASK)


def test_runs_that_start_their_filter_elsewhere_do_not_share_it():
    graph, model = random_graph(), Coloured(sigma=0.1)
    tasks = [dyn.Protocol(0.03, initial={"n": start}) for start in (0, 1)]
    grid = traces(graph, model, TASK, {"protocol": tasks, "G": np.linspace(0, 2, 32)})
    assert_is_replayed(grid[1, -1, 0], graph, model.replace(G=2), tasks[1])


def test_a_filter_that_diverges_does_so_at_the_same_step_in_any_batch():
    graph, model, task = (
        random_graph(),
        Coloured(sigma=0.1, memory=1e-5, tau=1e3),
        dyn.Protocol(0.1),
    )
    with pytest.warns(UserWarning, match="diverged"):
        many, one = (dyn.sweep(graph, model, task, over={"G": g}) for g in (COUPLINGS, [2.0]))
    # Each step multiplies n by −99, and float32 ends at 3e38.
    assert one["diverged_time"].item() == pytest.approx(0.02, abs=0.0015)
    for name in ("diverged_time", "diverged_area"):
        assert many[name][-1].item() == one[name].item()


def test_the_checks_between_calls_see_the_filter_as_it_is_then(monkeypatch):
    states, note = [], Rounding.note

    def noting(self, step):
        states.append(self._read("state")[:, -1])
        note(self, step)

    monkeypatch.setattr(Rounding, "note", noting)
    graph, model = random_graph(), Coloured(sigma=0.1)
    dyn.sweep(graph, model, TASK, over={"G": COUPLINGS}, n_jobs=1)
    many, states = states, []
    dyn.sweep(graph, model.replace(G=2), TASK)
    np.testing.assert_array_equal(many, states)


@dataclass(frozen=True)
class TwoFactors(Leak):
    def derivatives(self, x, inputs):
        return {"x": (self.G * inputs.coupling * 0.7 + inputs.stimulus - x.x) / self.tau}


def test_leaving_out_the_stimulus_does_not_change_how_a_product_is_rounded():
    graph, couplings = random_graph(), np.linspace(0.1, 2.3, 64)
    grid = traces(graph, TwoFactors(), TASK, {"G": couplings})
    assert_is_replayed(grid[-1, 0], graph, TwoFactors(G=2.3), TASK)


def test_a_run_is_the_same_whether_or_not_others_are_being_stimulated(specs):
    graph, model = random_graph(), Coloured(sigma=0.1)
    tasks = [
        dyn.Protocol(0.03, [dyn.Pulse("a1", onset=onset, duration=0.005, amplitude=2)])
        for onset in (0.005, 0.02)
    ]
    grid = traces(graph, model, tasks[0], {"protocol": tasks, "G": np.linspace(0, 2, 32)})
    assert {spec.stimulated for spec in specs} == {True, False}
    for trace, task in zip(grid[:, -1, 0], tasks, strict=True):
        assert_is_replayed(trace, graph, model.replace(G=2), task)
