"""The claims on lesions, brief inactivation and distractors (Figures 6 to 8)."""

import functools

import networkx as nx
import numpy as np

from primateconn import dynamics as dyn
from primateconn import experiments
from primateconn.studies.checklist import Checklist, listed, panel
from primateconn.studies.mejias2022.full_model import (
    brief_inactivation,
    count_active,
    cue,
    distractor,
    distractor_thresholds,
    trial,
)
from primateconn.studies.mejias2022.networks import AREAS, setting, task

_DISTRIBUTED = "strongly distributed"


def check(c: Checklist, graph: nx.DiGraph) -> None:
    _many_lesions(c, graph)
    _single_lesions(c, graph)
    _inactivation(c, graph)
    _distractors(c, graph)


def _many_lesions(c: Checklist, graph: nx.DiGraph) -> None:
    counts = range(0, 17, 2)
    series = functools.partial(experiments.lesion_series, *setting(graph), counts=counts, seed=0)
    end = dyn.simulate(*setting(graph), task(), variables=["rate", "gating"], every=10).isel(
        time=-1
    )
    holding = dyn.Protocol(10, initial=end)
    during, before = (series(each, order="random")["active"] for each in (holding, task()))
    linear, unlit = (active.mean(["draw", "seed"]).to_numpy() for active in (during, before))
    at = f"With {listed(map(str, counts[::2]))} lesions."
    c.holds(
        "Active areas fall linearly with random lesions of a visual memory",
        np.corrcoef(counts, linear)[0, 1] < -0.98,
        computed=linear[::2],
        reason=f"{at} Linear means r < −0.98. Lesions that come before the cue mostly stop the "
        f"memory from forming, and leave {listed(f'{n:g}' for n in unlit[::2])}.",
    )
    from_top = series(holding, order=AREAS[::-1])["active"].squeeze()
    c.holds(
        "Active areas fall faster with lesions from the top of the hierarchy",
        from_top.mean() < during.mean(),
        computed=from_top[::2],
        reason=at,
    )
    c.show(
        "Random lesions: the mean and the range of 20 draws.",
        panel("plot_curves", during, title="lesions during the memory"),
        panel("plot_curves", before, title="lesions before the cue"),
    )


def _single_lesions(c: Checklist, graph: nx.DiGraph) -> None:
    over = {"lesions": [[], ["24c"], ["9/46d"]]}
    noisy = trial(*setting(graph, _DISTRIBUTED, sigma=0.01), task(), over=over, seeds=20)
    intact, without_24c, without_946d = (count_active(noisy) > 0).sum("seed").to_numpy()
    c.holds(
        "A lesion of 9/46d prevents a strongly distributed memory, and one of 24c does not",
        min(intact, without_24c) > 10 > without_946d,
        computed=f"held in {without_946d} and {without_24c} of 20 seeds; intact, in {intact}",
        reason="It is marginal: a longer cue survives the loss of 9/46d.",
    )
    longer = trial(*setting(graph, _DISTRIBUTED), dyn.Protocol(10, [cue(0.3, 0.8, 4)]), over=over)
    before, after, _ = longer.sel(area="STPi", pool="A").to_numpy()
    c.holds(
        "A lesion of 24c boosts STPi",
        after > before,
        computed=f"{before:.1f} to {after:.1f} Hz",
        reason="With a cue of 0.8 s.",
    )


def _inactivation(c: Checklist, graph: nx.DiGraph) -> None:
    runs = [brief_inactivation(graph, regime) for regime in ("localized by spines", _DISTRIBUTED)]
    local, spread = (run["rate"].sel(area="9/46d", pool="A")[-1].item() for run in runs)
    c.holds(
        "Briefly silenced, 9/46d recovers only in a distributed memory",
        local < 10 < spread,
        computed=f"localized {local:.1f} Hz, distributed {spread:.1f} Hz",
    )
    prefrontal = ["9/46v", "9/46d", "F7", "8B"]
    shut = brief_inactivation(graph, _DISTRIBUTED, prefrontal, amplitude=0.3, duration=1)
    c.near(
        "Areas active after a shutdown pulse to four frontal areas",
        count_active(shut["rate"][-1]),
        published=0,
        within=0,
    )
    c.show(
        "Brief inactivation of a localized memory (left) and a distributed one.",
        *(panel("plot_traces", run, areas=["9/46d", "8B", "LIP"], pools="A") for run in runs),
    )


def _distractors(c: Checklist, graph: nx.DiGraph) -> None:
    protocol = dyn.Protocol(20, [cue(0.3, 0.8, 2), distractor(0.3, 0.8, 6)])
    regimes = ("localized by hierarchy", _DISTRIBUTED)
    runs = [dyn.simulate(*setting(graph, name), protocol, seed=0, every=0.01) for name in regimes]
    held = (" and ".join(p for p in "AB" if count_active(run["rate"][-1], p)) for run in runs)
    c.same(
        "After a distractor, a localized and a distributed memory hold",
        listed(pools or "nothing" for pools in held),
        published="B, A",
    )
    thresholds = (distractor_thresholds(graph, name) for name in regimes)
    local, spread = (replacing / storing for storing, replacing in thresholds)
    claim = "Weakest distractor over weakest cue"
    c.holds(f"{claim}, localized", local <= 1, computed=local, published="at most 1")
    c.near(
        f"{claim}, distributed",
        spread,
        published=3,
        within=1,
        reason="The paper used the 2016 matrices. Much weaker distractors erase the memory without "
        "replacing it.",
    )
    c.show(
        "A distractor to a localized memory (left) and a distributed one.",
        *(panel("plot_traces", run, pools=["A", "B"]) for run in runs),
    )
