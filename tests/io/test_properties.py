import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import contents, random_graph

import primateconn as pc
from primateconn import dynamics as dyn

seeded = settings(
    derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)

names = st.text(st.characters(exclude_categories=["Cc", "Cs", "Cn"]), min_size=1, max_size=6)
scalars = (
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(max_size=5)
)
values = st.recursive(
    scalars,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.tuples(inner)
        | st.dictionaries(names | st.integers(), inner, max_size=3)
    ),
    max_leaves=5,
)
keys = st.sampled_from(
    ["id", "key", "source", "note", "__tuple__", "primateconn:id", "primateconn_json"]
)
attributes = st.dictionaries(keys, values, max_size=3)


@st.composite
def graphs(draw):
    graph = nx.DiGraph()
    graph.graph.update(draw(attributes))
    graph.add_nodes_from(draw(st.dictionaries(names, attributes, min_size=1, max_size=4)).items())
    for source, target in draw(
        st.lists(st.tuples(*[st.sampled_from(list(graph))] * 2), max_size=6)
    ):
        if source != target:
            graph.add_edges_from(
                [(source, target, draw(attributes) | {"fln": draw(st.floats(0, 1))})]
            )
    return graph


@pytest.mark.parametrize("suffix", ["graphml", "json"])
@seeded
@given(graph=graphs())
def test_write_then_read_is_the_identity(tmp_path, suffix, graph):
    path = pc.write_connectome(graph, tmp_path / f"a.{suffix}", overwrite=True)
    assert contents(pc.read_connectome(path)) == contents(graph)


@pytest.mark.parametrize("seed", range(3))
def test_row_and_area_order_never_change_a_result(example, tmp_path, seed):
    counts = pc.to_counts(pc.edge_complete(example.macaque, areas=pc.studies.mejias2022.AREAS[:12]))
    results = []
    for table in (counts, counts.sample(frac=1, random_state=seed)):
        table.to_csv(tmp_path / "counts.csv", index=False)
        graph = pc.read_connectome(tmp_path / "counts.csv")
        rates = dyn.simulate(
            graph, dyn.WorkingMemory(gradient=0.5), dyn.Protocol(0.2), seed=0, dtype="float64"
        )
        parts = [
            pc.to_matrix(graph),
            pc.fit_hierarchy(graph).to_frame(),
            pc.eigenmodes(graph).vectors,
        ]
        results.append([*parts, rates["rate"][-1].to_pandas()])
    for ordered, shuffled in zip(*results, strict=True):
        pd.testing.assert_frame_equal(ordered, shuffled, check_like=True, atol=1e-7)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "graphml", "json", "zip", "npz", "mat"])
def test_a_damaged_file_gives_one_of_our_errors(tmp_path, suffix):
    path, rng = tmp_path / f"a.{suffix}", np.random.default_rng(0)
    clean, refused = pc.write_connectome(random_graph(4), path).read_bytes(), 0
    for trial in range(6 if suffix == "mat" else 150):
        data = bytearray(clean[: rng.integers(len(clean))] if trial % 3 == 0 else clean)
        for place in rng.integers(len(clean), size=3):
            data[place : place + rng.integers(3)] = rng.bytes(rng.integers(3))
        path.write_bytes(data)
        with warnings.catch_warnings(action="ignore", category=pc.PrimateconnWarning):
            try:
                pc.validate(pc.read_connectome(path))
            except pc.InputError:
                refused += 1
    assert refused
