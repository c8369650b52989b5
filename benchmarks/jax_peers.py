"""Scans of the coupling in JAX, in float32, with jit and scan and the runs on the last axis.

``memory`` and ``bold`` return ``run(noise=None)``. That draws its noise inside the timed call, once
for all runs if ``shared``, unless it is given draws [step, ..., area, 1] for a check. Constants are
multiplied out by hand, which JAX does not do itself, and ``exp`` is one of ``EXPS``.
"""

import functools

import jax
import jax.numpy as jnp
import numpy as np
from peers import arrays

# Noise is drawn for this many steps at once, which is faster than drawing it in every step.
_BLOCK = 50
# The blood takes one step for this many of the neurons.
_STRIDE = 10
# A polynomial for 2 to a power within ±1/2, from its highest term.
_POWER_OF_2 = (0.00132647, 0.00967151, 0.05550734, 0.24022242, 0.69314698, 1.0)


def _in_blocks(advance, start, n_blocks, shape, generator, result):
    """``advance(state, draws)`` takes one block of draws and returns what ``scan`` expects."""

    @jax.jit
    def drawing(key):
        def block(state, own):
            return advance(state, jax.random.normal(own, shape))

        return result(*jax.lax.scan(block, start, jax.random.split(key, n_blocks)))

    @jax.jit
    def given(noise):
        return result(*jax.lax.scan(advance, start, noise.reshape(n_blocks, *shape)))

    key = jax.random.key(0, impl=generator)
    return lambda noise=None: np.asarray(drawing(key) if noise is None else given(noise))


def _usual_exp(factor, x):
    return jnp.exp(factor * x)


def _our_exp(factor, x):
    """exp(factor × x) as our kernels compute it. Few would write this, but it is faster."""
    x = jnp.clip(factor / np.log(2).item() * x, -126, 127)
    whole = jnp.rint(x)
    rest, scale = x - whole, (whole.astype(jnp.int32) + 127) << 23
    series = functools.reduce(lambda total, term: total * rest + term, _POWER_OF_2)
    return series * jax.lax.bitcast_convert_type(scale, jnp.float32)


EXPS = {"JAX": _usual_exp, "JAX with our exp": _our_exp}


def memory(graph, model, couplings, *, steps, shared, generator, exp):
    """The working-memory model. The result is the last rate of pool A, as [area, run]."""
    js, jie, we, wi = (jnp.asarray(a, jnp.float32) for a in arrays(graph, model.replace(G=1)))
    g, n, dt = jnp.asarray(couplings, jnp.float32), len(js), model.dt
    js, jie, k = 135 * js[:, None], 153.75 * jie[:, None], dt / 0.002
    we, wi = 135 * we, 153.75 * wi

    def pool(r, s, other, s_c, current):
        y = js * s + 1.4445 * other - 41.85 * s_c + g * (we @ s) + (135 * current - 9.531)
        rate = y / (1 - exp(-0.308, y))
        return r + k * (rate - r), s + dt * 1.282 * ((1 - s) * r - s * (1 / 0.06 / 1.282))

    def step(state, draws):
        (r_a, s_a), (r_b, s_b), (r_c, s_c), noise = state
        both = s_a + s_b
        drive = jie * both - 18.45 * s_c + 1.225 + g * (wi @ both)
        return (
            pool(r_a, s_a, s_b, s_c, noise[0]),
            pool(r_b, s_b, s_a, s_c, noise[1]),
            (r_c + k * (jnp.maximum(drive, 0) - r_c), s_c + dt / 0.005 * (0.01 * r_c - s_c)),
            noise - k * noise + model.sigma * k**0.5 * draws,
        ), None

    rest, per_step = (jnp.zeros((n, len(g))),) * 2, (2, n, 1 if shared else len(g))
    return _in_blocks(
        lambda state, draws: jax.lax.scan(step, state, draws, unroll=2),
        (rest, rest, rest, jnp.zeros(per_step)),
        steps // _BLOCK,
        (_BLOCK, *per_step),
        generator,
        lambda state, _: state[0][0],
    )


def bold(weights, model, couplings, *, frames, tr, shared, generator, exp):
    """Reduced Wong–Wang with BOLD at the end of each frame, as [frame, area, run]."""
    w = jnp.asarray(270 * model.J * weights, jnp.float32)
    g, n, dt, h = jnp.asarray(couplings, jnp.float32), len(w), model.dt, _STRIDE * model.dt

    def neurons(s, draws):
        y = 270 * model.w * model.J * s + g * (w @ s) + (270 * model.background - 108)
        slope = (1 - s) * y / (1 - exp(-0.154, y)) - s * (10 / 0.641)
        return s + dt * 0.641 * slope + model.sigma * dt**0.5 * draws, None

    def blood(state, draws):
        s, x, f, v, q = state
        outflow = exp(1 / 0.32, jnp.log(v))
        extraction = 1 - exp(np.log(0.66).item(), 1 / f)
        return (
            jax.lax.scan(neurons, s, draws)[0],
            x + h * (s - 0.65 * x - 0.41 * (f - 1)),
            f + h * x,
            v + h / 0.98 * (f - outflow),
            q + h / 0.98 * (f * extraction / 0.34 - outflow * q / v),
        ), None

    def block(state, draws):
        *_, v, q = state = jax.lax.scan(blood, state, draws)[0]
        return state, 0.02 * (2.38 * (1 - q) + 2 * (1 - q / v) + 0.48 * (1 - v))

    ones, per_frame = jnp.ones((n, len(g))), round(tr / dt) // _BLOCK
    return _in_blocks(
        block,
        (0.1 * ones, 0 * ones, ones, ones, ones),
        frames * per_frame,
        (_BLOCK // _STRIDE, _STRIDE, n, 1 if shared else len(g)),
        generator,
        lambda _, signal: signal[per_frame - 1 :: per_frame],
    )


def tvboptim_bold(weights, model, couplings, *, frames, tr, shared):
    """The same from tvboptim's parts, with jit and vmap. Its times are in ms."""
    from tvboptim.experimental import network_dynamics as nd
    from tvboptim.experimental.network_dynamics.coupling import LinearCoupling
    from tvboptim.experimental.network_dynamics.dynamics.tvb import ReducedWongWang
    from tvboptim.experimental.network_dynamics.noise import AdditiveNoise
    from tvboptim.experimental.network_dynamics.solvers import Euler
    from tvboptim.observations.tvb_monitors.bold import BalloonWindkesselBold

    dt = 1000 * model.dt
    network = nd.Network(
        ReducedWongWang(w=model.w, J_N=model.J, I_o=model.background),
        {"instant": LinearCoupling(incoming_states="S")},
        nd.DenseGraph(jnp.asarray(weights, jnp.float32)),
        AdditiveNoise(sigma=model.sigma / 1000**0.5, key=jax.random.key(0)),
    )
    solve, config = nd.prepare(network, Euler(), t1=1000 * tr * frames, dt=dt)
    constants = {"taus": 1 / 0.65, "tauf": 1 / 0.41, "Eo": 0.34, "vo": 0.02}
    blood = BalloonWindkesselBold(period=1000 * tr, dt_bw=_STRIDE * dt, **constants)
    # Its defaults are for another field strength.
    for name, value in {"k1": 2.38, "k2": 2.0, "k3": 0.48}.items():
        object.__setattr__(blood, name, value)

    def one(g, key, noise):
        own = jax.tree.map(lambda leaf: leaf, config)
        own.coupling.instant.G, own.noise.key = g, key
        own._internal.noise_samples = None if noise is None else noise.mT
        return blood(solve(own)).ys[:, 0]

    scan = jax.jit(jax.vmap(one, in_axes=(0, None if shared else 0, None), out_axes=2))
    g, key = jnp.asarray(couplings, jnp.float32), jax.random.key(0)
    keys = key if shared else jax.random.split(key, len(g))
    return lambda noise=None: np.asarray(scan(g, keys, noise))
