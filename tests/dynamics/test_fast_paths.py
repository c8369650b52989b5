"""The engine's shortcuts change no result: common noise, reused weights and longer steps."""

import functools
import math
from dataclasses import dataclass

import numpy as np
import pytest
from support import Leak, lone_areas, random_graph, uncompiled

import primateconn as pc
from primateconn import dynamics as dyn

TASK = dyn.Protocol(0.05, initial={"x": 1})


@pytest.mark.parametrize("chunk_size", [None, 3, 24])
def test_runs_that_share_a_seed_are_replayed_alone(chunk_size):
    # Some groups have one seed and some several, and the areas fill more than one vector.
    graph, model, couplings = random_graph(35), Leak(sigma=1), np.linspace(0, 2, 70)
    options = {"over": {"G": couplings}, "seeds": [3, 8], "chunk_size": chunk_size, "n_jobs": 1}
    grid = dyn.sweep(graph, model, TASK, **options)["x"]
    for k, seed in ((0, 3), (40, 8), (69, 3)):
        alone = dyn.simulate(graph, model.replace(G=couplings[k]), TASK, seed=seed)["x"][-1]
        np.testing.assert_array_equal(grid[k].sel(seed=seed), alone)


def test_common_noise_goes_on_across_calls_of_the_kernel(monkeypatch):
    monkeypatch.setattr("primateconn.dynamics.engine.batch._BUFFER", 100)
    graph, model = random_graph(), Leak(sigma=1)
    grid = dyn.sweep(graph, model, TASK, over={"G": np.linspace(0, 1, 64)}, n_jobs=1)["x"]
    np.testing.assert_allclose(grid[-1, 0], uncompiled(graph, model, TASK)[-1, :, 0], atol=1e-5)


@dataclass(frozen=True)
class Scaled(Leak):
    """Its weights depend on ``scale`` by one of several ways."""

    scale: float = 1.0
    way: str = "scale"

    def __post_init__(self):
        super().__post_init__()
        object.__setattr__(self, "derived", self.scale)

    @functools.cached_property
    def cached(self):
        return self.scale

    def weights(self, network):
        scale = vars(self)["scale"] if self.way == "vars" else getattr(self, self.way)
        return scale * network.links("fln")


@pytest.mark.parametrize("way", ["scale", "derived", "cached", "vars"])
def test_weights_follow_a_parameter_however_they_read_it(way):
    graph, scales = random_graph(), [0.5, 1.0, 2.0, 4.0]
    grid = dyn.sweep(graph, Scaled(way=way), TASK, over={"scale": scales})["x"]
    same = dyn.sweep(graph, Leak(), TASK, over={"G": scales})["x"]
    np.testing.assert_allclose(grid, same, rtol=1e-5)


def test_weights_are_not_made_again_for_a_parameter_that_they_ignore():
    calls = []

    @dataclass(frozen=True)
    class Counted(Leak):
        def weights(self, network):
            calls.append(1)
            return network.links("fln")

    dyn.sweep(random_graph(), Counted(), TASK, over={"G": np.linspace(0, 1, 50)})
    assert len(calls) <= 2


def follower(equation):
    """A model whose slow y has the slope ``equation(x, y)``, where x decays from 1 in 0.5 s."""

    @dataclass(frozen=True)
    class Follower(dyn.Model):
        variables = (dyn.Variable("y", longest_step=0.01), dyn.Variable("x", initial=1))
        dt = 0.001

        def send(self, x):
            return 0

        def derivatives(self, x, inputs):
            return {"x": -x.x / 0.5, "y": equation(x.x, x.y)}

    return Follower()


def test_a_slow_variable_follows_its_closed_form_between_its_steps_too():
    y = dyn.simulate(lone_areas(), follower(lambda x, y: x - y), dyn.Protocol(3), method="rk4")["y"]
    late = y.sel(time=slice(0.01, None)).squeeze()
    np.testing.assert_allclose(late, np.exp(-late.time) - np.exp(-2 * late.time), atol=4e-4)


def test_a_slow_variable_keeps_steps_that_float32_cannot_add():
    task = dyn.Protocol(10, initial={"y": 1})
    y = dyn.sweep(lone_areas(), follower(lambda x, y: 1e-6), task)["y"].item()
    assert y - 1 == pytest.approx(1e-5, rel=0.02)


def test_a_variable_that_needs_more_than_its_mean_input_takes_every_step():
    model, task = follower(lambda x, y: math.sin(300 * x + y)), dyn.Protocol(0.2)
    y = dyn.simulate(lone_areas(), model, task)["y"]
    np.testing.assert_allclose(y, uncompiled(lone_areas(), model, task)[..., 0], atol=1e-6)


def test_a_slow_variable_that_diverges_is_reported_at_its_own_step():
    with pytest.raises(pc.DivergenceError, match=r"in a at t = 0\.01 s"):
        dyn.simulate(lone_areas(), follower(lambda x, y: np.log(y - 1)), dyn.Protocol(1))


def test_a_phase_cannot_be_slow():
    with pytest.raises(pc.InputError, match="is a phase"):
        dyn.Variable("theta", phase=True, longest_step=0.01)


@dataclass(frozen=True)
class Graded(Leak):
    """``tau`` is only in the equations, and ``top`` also in the values by area."""

    top: float = 1.0

    def area_values(self, network):
        return {"G": self.top * np.linspace(0, 1, len(network.areas))}


@pytest.mark.parametrize(
    "over",
    [
        {"tau": [0.01, 0.02, 0.03, 0.04], "top": [1.0, 2.0, 3.0]},
        {"top": [1.0, 2.0, 3.0], "tau": [0.01, 0.02, 0.03, dyn.ByArea({"a0": 1}, default=0.04)]},
        {"G": [1.0, 2.0, 3.0, 4.0], "sigma": [0.0, 0.1, 0.2, 0.3, 0.0001]},
        {"tau": [0.01, 0.02, 0.03], "speed": [100.0, 200.0, 300.0, 400.0]},
    ],
    ids="-".join,
)
def test_a_point_keeps_nothing_of_the_point_before_that_it_changes(over):
    graph, (first, second) = random_graph(), over
    grid = dyn.sweep(graph, Graded(), TASK, over=over)["x"]
    for i, j in np.ndindex(grid.shape[:2]):
        model = Graded(**{first: over[first][i], second: over[second][j]})
        np.testing.assert_array_equal(
            grid[i, j, 0], dyn.simulate(graph, model, TASK, seed=0)["x"][-1]
        )


@dataclass(frozen=True, slots=True)
class Slotted(dyn.Model):
    tau: float = 0.1

    variables = (dyn.Variable("x"),)
    dt = 0.001

    def send(self, x):
        return 0

    def derivatives(self, x, inputs):
        return {"x": -x.x / self.tau}


def test_a_model_with_slots_can_be_swept():
    taus = np.array([0.1, 0.2, 0.3, 0.4])
    grid = dyn.sweep(lone_areas(), Slotted(), TASK, over={"tau": taus})["x"]
    np.testing.assert_allclose(grid.squeeze(), (1 - 0.001 / taus) ** 50, rtol=1e-5)
