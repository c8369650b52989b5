import bct
import networkx as nx
import numpy as np
import pytest
from support import random_graph, unchanged

import primateconn as pc
from primateconn import topology


@pytest.fixture
def two_groups():
    graph = nx.complete_graph("abcdefgh", nx.DiGraph)
    for source, target, link in graph.edges(data=True):
        link["fln"] = 0.3 if (source < "e") == (target < "e") else 0.001
    graph.add_edge("never injected", "a", fln=0.01)
    return graph


@pytest.mark.parametrize("method", ["louvain", "infomap"])
def test_planted_modules_are_found_and_unknown_inputs_are_left_out(two_groups, method):
    with unchanged(two_groups):
        modules = topology.find_modules(two_groups, method=method, seed=0)
    assert set(modules.to_frame()["areas"]) == {"a, b, c, d", "e, f, g, h"}
    assert modules.flow.tolist() == pytest.approx([0.5, 0.5])
    assert (
        "never injected"
        in topology.find_modules(two_groups, method=method, unknown="absent").labels
    )


def test_a_planted_cluster_and_core(two_groups):
    assert set(topology.dense_cluster(two_groups, "f").areas) == set("efgh")
    two_groups.remove_edges_from([("a", "e"), ("a", "f")])
    assert topology.core_areas(two_groups, density=0.97) == list("bcdefgh")
    assert topology.core_areas(two_groups, density=0.96) == list("abcdefgh")  # 54 of 56 links
    table = topology.structure(two_groups).iloc[:, 0]
    assert table[["density", "reciprocity"]].tolist() == pytest.approx([54 / 56, 52 / 54])


def test_roles_match_bctpy():
    graph, labels = random_graph(18), np.arange(18) % 3 + 1
    table, weights = (
        topology.hub_roles(graph, dict(zip(graph, labels, strict=True))).table,
        pc.to_matrix(graph).to_numpy(),
    )
    for way, matrix in (("out", weights), ("in", weights.T)):
        np.testing.assert_allclose(
            table[f"participation_{way}"], bct.participation_coef(matrix, labels, "out")
        )
        # bctpy divides by the population's SD, and the paper by the sample's.
        np.testing.assert_allclose(
            table[f"z_{way}"], bct.module_degree_zscore(matrix, labels, 1) * (5 / 6) ** 0.5
        )


def test_triads_match_networkx_and_reciprocity_stands_out():
    graph = random_graph(20, density=0.4)
    assert topology.triad_census(graph, draws=2).table["count"].to_dict() == nx.triadic_census(
        graph
    )
    assert abs(topology.triad_census(graph, seed=0).table["z"]).max() < 4
    mutual = nx.compose(graph, graph.reverse())
    assert topology.triad_census(mutual, seed=0).table.loc["300", "z"] > 4


def test_the_distance_rule_recovers_its_decay():
    graph = random_graph()
    for _, _, link in graph.edges(data=True):
        link["fln"] = 0.5 * np.exp(-0.19 * link["distance"])
    rule = topology.distance_rule(graph)
    assert (rule.decay, rule.scale) == pytest.approx((0.19, 0.5))


def test_paths_and_spread_follow_direction():
    graph = nx.DiGraph()
    for source, target, fln, mm in (
        ("a", "b", 1, 2),
        ("b", "c", 0.9, 3),
        ("a", "c", 0.1, 4),
        ("c", "d", 1, 1),
    ):
        graph.add_edge(source, target, fln=fln, distance=mm)
    paths = topology.strongest_paths(graph, ["a", "d"], "c")
    assert paths.to_numpy().tolist() == [[["a", "b", "c"], pytest.approx(0.9)], [[], 0]]
    assert topology.spread(graph, "a")["arrival"].to_dict() == pytest.approx(
        {"a": 0, "b": 0.002, "c": 0.004, "d": 0.005}
    )
    assert topology.spread(graph, "a", threshold=0.5).loc["c", "via"] == "b"
    with pytest.raises(pc.InputError, match="inputs of a are unknown"):
        topology.strongest_paths(graph, "d", "a")
