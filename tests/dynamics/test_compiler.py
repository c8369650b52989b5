import math
import os
import random
from dataclasses import dataclass
from math import exp

import numpy as np
import pytest
from scipy import special
from support import ROOT, Leak, lone_areas, python

import primateconn as pc
from primateconn import dynamics as dyn


def compiled(functions, values, dtype="float64"):
    """Each function at each value, as the kernel computes it."""

    @dataclass(frozen=True)
    class Probe(dyn.Model):
        variables = (dyn.Variable("x"),)
        outputs = tuple(dyn.Variable(name) for name in functions)

        def send(self, x):
            return 0

        def derivatives(self, x, inputs):
            return {"x": 0}

        def observe(self, x):
            return {name: function(x.x) for name, function in functions.items()}

    start = {str(index): value for index, value in enumerate(values)}
    task = dyn.Protocol(0.001, initial={"x": start})
    return dyn.sweep(lone_areas(*start), Probe(), task, seeds=2, dtype=dtype).sel(seed=1)


ELEMENTARY = {
    "exp": np.exp,
    "expm1": np.expm1,
    "log": np.log,
    "log1p": np.log1p,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "tanh": np.tanh,
    "sin": np.sin,
    "cos": np.cos,
    "arctan": np.arctan,
    "erf": special.erf,
    "cosh": np.cosh,
    "cube": lambda x: x**3,
    "inverse_square": lambda x: x**-2,
    "root": lambda x: x**0.25,
    "traced_power": lambda x: x ** (0 * x + 3),
    "floor": np.floor,
    "ceil": np.ceil,
    "sign": np.sign,
    "clip": lambda x: np.clip(x, -1, 2),
    "relu": lambda x: np.clip(x, 0, None),
    "where": lambda x: np.where((x > 0) & (x < 3), x, 7),
}
# Near their zeros these are right to a few rounding units of 1, not of their value.
ABSOLUTE = {"sin", "cos"}


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_elementary_functions_match_numpy(dtype):
    magnitudes = np.r_[np.geomspace(1e-9, 80, 250), np.linspace(0.05, 7, 140), 100, 800]
    values = np.r_[0, magnitudes, -magnitudes].astype(dtype).astype(float)
    result, eps = compiled(ELEMENTARY, values, dtype), np.finfo(dtype).eps
    for name, function in ELEMENTARY.items():
        with np.errstate(all="ignore"):
            expected = function(values).astype(dtype)
        # A general power goes through a logarithm, whose size multiplies the error.
        rtol = (64 if name in ("root", "traced_power") else 4) * eps
        atol = 5 * eps if name in ABSOLUTE else np.finfo(dtype).tiny
        np.testing.assert_allclose(result[name], expected, rtol=rtol, atol=atol, err_msg=name)


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_exponentials_hold_up_to_their_overflow_with_or_without_a_factor(dtype):
    info = np.finfo(dtype)
    top = math.log(info.max)
    values = np.r_[np.linspace(-0.98 * top, top - 0.5, 301), np.geomspace(1e-9, 1, 20)]
    values = np.r_[values, top - 0.01, top + 0.01, 1e30, -1e30].astype(dtype).astype(float)
    functions = {
        "exp": np.exp,
        "expm1": np.expm1,
        "exp_scaled": lambda x: np.exp(0.25 * (4 * x + 0.0)),
        "expm1_scaled": lambda x: np.expm1(-0.5 * (0.0 - x) / 0.5),
    }
    result = compiled(functions, values, dtype)
    for name, function in functions.items():
        with np.errstate(over="ignore"):
            expected = function(values).astype(dtype)
        np.testing.assert_array_equal(result[name][-3:], expected[-3:], err_msg=name)
        # Within a factor of √2 of the overflow, the polynomial is used beyond its range.
        assert result[name][-4] == pytest.approx(expected[-4], rel=math.sqrt(info.eps))
        # Rounding a product x changes exp(x) by up to |x| rounding units.
        units = 4 + ("scaled" in name) * np.abs(values[:-4])
        assert (abs(result[name][:-4] / expected[:-4] - 1) <= units * info.eps).all(), name


def test_what_is_not_finite_passes_through_exp_and_log():
    functions = {
        "exp": lambda x: np.exp(2 * (np.sqrt(x) + 1 / (x - 1))),
        "log": lambda x: np.log(np.sqrt(x) / (x - 1)),
    }
    result = compiled(functions, [-1, 1, 0], "float32")
    np.testing.assert_allclose(result["exp"], [np.nan, np.inf, math.exp(-2)], rtol=1e-6)
    np.testing.assert_array_equal(result["log"], [np.nan, np.inf, -np.inf])


def test_a_ratio_that_is_guarded_at_zero_takes_its_limit_there():
    functions = {
        "first": lambda x: 1 / 2 if x == 0 else x / math.expm1(2 * x),
        "inner": lambda x: np.where(x == 0, 1, x) / np.where(x == 0, 2, np.expm1(2 * x)),
        "other": lambda x: np.where(x != 0, x, 1) / np.where(x != 0, np.expm1(2 * x), 2),
    }
    result = compiled(functions, [0, 1])
    for name in functions:
        np.testing.assert_allclose(result[name], [0.5, 1 / (math.e**2 - 1)], err_msg=name)


def stepped(x):
    if x < -1:
        return -1.0
    if 0 < x <= 2 and x != 1:
        return math.sqrt(x) * (3 if x > 1.5 else exp(x))
    return max(x, 0.25, x * x / 4) + min(x, 0) + (x > 2.5)


@dataclass(frozen=True)
class Plain(Leak):
    outputs = (dyn.Variable("y"),)

    def observe(self, x):
        return {"y": stepped(x.x) + self.helper(x.x)}

    def helper(self, x):
        return math.cos(x) if self.tau > 1 else math.log(2 + x % 1, 3)


@dataclass(frozen=True)
class Derived(Plain):
    def helper(self, x):
        return 2 * super().helper(x) + float(np.float64(1))


@pytest.mark.parametrize("model", [Plain(), Plain(tau=2), Derived()], ids=repr)
def test_branches_helpers_and_math_mean_what_they_do_in_python(model):
    start = {str(value): value for value in np.linspace(-2, 5, 29).tolist()}
    task = dyn.Protocol(0.001, initial={"x": start})
    first = dyn.simulate(lone_areas(*start), model, task, dtype="float64")["y"][0]
    assert first.to_numpy() == pytest.approx(
        [model.observe(dyn.State(x=x))["y"] for x in start.values()]
    )
    assert exp is math.exp


def endless(x):
    while x > 0:
        x = x - 1
    return x


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x: float(x), r"Probe.observe cannot be compiled at .*float\(x\).*Python number"),
        (special.gamma, "gamma is not among the functions"),
        (lambda x: endless(x), "a loop whose length depends on a variable"),
        (lambda x: x + random.random(), "declare a Noise"),
        (lambda x: None, "a NoneType stands where a number must"),
        (lambda x: (x, x), "returned 2 values for f, and must return 1"),
    ],
)
def test_what_cannot_be_compiled_is_explained(function, message):
    with pytest.raises(pc.InputError, match=message):
        compiled({"f": function}, [1.0])


def test_mistakes_in_a_models_class_are_explained():
    class Undecorated(Leak):
        gain: float = 2.0

    @dataclass(frozen=True)
    class WrongKeys(Leak):
        def derivatives(self, x, inputs):
            return {"v": 0}

    @dataclass(frozen=True)
    class TwoChannels(Leak):
        def weights(self, network):
            return network.links("fln"), network.links("fln")

    for model, message in (
        (Undecorated(), r"Put @dataclass\(frozen=True\) above the class Undecorated"),
        (WrongKeys(), "a dict with the keys x, but returned v"),
        (TwoChannels(), "gives 2 matrices and TwoChannels.send 1 values"),
    ):
        with pytest.raises(pc.InputError, match=message):
            dyn.simulate(lone_areas(), model, dyn.Protocol(1))


IN_A_NEW_PROCESS = """
import numpy as np
from support import random_graph, uncompiled
from primateconn import dynamics as dyn
from primateconn.dynamics.compiler import machine
graph, model = random_graph(), dyn.WorkingMemory()
task = dyn.Protocol(0.2, [dyn.Pulse("a0", "A", onset=0, duration=0.1, amplitude=0.3)])
grid = dyn.sweep(graph, model, task, seeds=6)["rate"]
np.testing.assert_allclose(grid[5], uncompiled(graph, model, task, seed=5)[-1, :, :3], atol=1e-3)
np.testing.assert_array_equal(grid[5], dyn.simulate(graph, model, task, seed=5)["rate"][-1])
print(machine.register_bytes(), all(k.stats.cache_hits for k in machine._KERNELS.values()))
"""


def test_a_processor_without_wide_registers_is_right_and_its_code_is_cached(tmp_path):
    settings = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    options = {"env": os.environ | settings, "cwd": ROOT / "tests"}
    assert python(IN_A_NEW_PROCESS, **options).split() == ["16", "False"]
    assert python(IN_A_NEW_PROCESS, **options).split() == ["16", "True"]
