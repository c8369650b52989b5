import networkx as nx
import numpy as np
import pytest
from support import random_graph, reference

import primateconn as pc


def ring(n):
    graph = nx.cycle_graph([f"a{i}" for i in range(n)], create_using=nx.DiGraph)
    nx.set_edge_attributes(graph, 1.0, "fln")
    return graph


@pytest.mark.parametrize("seed", range(8))
def test_the_laplacian_is_that_of_networkx(seed):
    graph = random_graph(5 + 3 * seed, seed=seed, density=0.3)
    modes = pc.eigenmodes(graph)
    expected = nx.directed_laplacian_matrix(graph, weight="fln", walk_type="random")
    np.testing.assert_allclose(modes.laplacian, expected, atol=1e-10)
    vectors = modes.vectors.to_numpy()
    np.testing.assert_allclose(vectors * modes.values @ vectors.T, expected, atol=1e-10)
    assert (vectors.max(axis=0) >= -vectors.min(axis=0)).all()


def test_the_directed_ring_has_its_closed_form():
    expected = np.sort(1 - np.cos(2 * np.pi * np.arange(9) / 9))
    np.testing.assert_allclose(pc.eigenmodes(ring(9)).values, expected, atol=1e-12)


def test_the_marmosets_eigenvalues(real):
    values = pc.eigenmodes(pc.studies.xia2024.network(data=real)).values
    np.testing.assert_allclose(values, reference("spectrum")["eigenvalue"], atol=1e-9, rtol=0)


def test_a_graph_in_pieces_is_refused_with_their_names():
    graph = ring(3)
    graph.add_edge("a0", "sink", fln=1.0)
    with pytest.raises(pc.InputError, match=r"components are \[a0, a1, a2\], \[sink\]"):
        pc.eigenmodes(graph)


def test_unknown_inputs_are_not_taken_for_absent_ones(example):
    with pytest.raises(pc.InputError, match=r"not injected. Pass edge_complete\(graph\)"):
        pc.eigenmodes(example.marmoset)


def test_a_link_without_its_weight_is_named():
    graph = ring(3)
    graph.add_edge("a0", "a2")
    with pytest.raises(pc.InputError, match="fln is unknown for a0 → a2"):
        pc.eigenmodes(graph)
