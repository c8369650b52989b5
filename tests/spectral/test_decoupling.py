import numpy as np
import pytest
import xarray as xr
from support import random_graph, reference

import primateconn as pc


def noise(graph, subjects=2, frames=60):
    values = np.random.default_rng(0).normal(size=(subjects, len(graph), frames))
    return xr.DataArray(values, dims=("subject", "area", "time"), coords={"area": list(graph)})


def assert_equal_to_1e9(ours, theirs):
    np.testing.assert_allclose(ours, theirs, atol=1e-9, rtol=0)


def test_decoupling_equals_the_authors_pipeline(real):
    graph = pc.studies.xia2024.network(data=real)
    result, expected = pc.decoupling(graph, real.bold), reference("decoupling").set_index("area")
    assert result.cutoff == 12
    assert_equal_to_1e9(
        result.to_frame().loc[expected.index], expected[["norm_low", "norm_high", "cfd"]]
    )
    assert_equal_to_1e9(result.energy, reference("spectrum")["esd_mean"])
    assert pc.decoupling(graph, real.bold, cutoff="cumulative").cutoff == 9


@pytest.mark.parametrize(("standardize", "suffix"), [(False, "unscaled"), (True, "zscored")])
def test_reconstruction_equals_the_authors_pipeline(real, standardize, suffix):
    graph = pc.studies.xia2024.network(data=real)
    result = pc.reconstruction(graph, real.bold, standardize=standardize)
    expected = reference("reconstruction")[[f"cc_activity_{suffix}", f"cc_fc_{suffix}"]]
    assert_equal_to_1e9(result.to_frame(), expected)


def test_subjects_of_unequal_length_give_what_filtering_their_frames_gives():
    graph = random_graph()
    subjects = [noise(graph)[0], noise(graph)[1, :, :40]]
    low_modes = pc.eigenmodes(graph).vectors.to_numpy()[:, :3]
    scores = [((s - s.mean("time")) / s.std("time", ddof=1)).to_numpy() for s in subjects]
    expected = np.mean(
        [np.linalg.norm(low_modes @ low_modes.T @ z, axis=1) for z in scores], axis=0
    )
    assert_equal_to_1e9(pc.decoupling(graph, subjects, cutoff=3).low, expected)


def test_areas_are_matched_by_name():
    graph = random_graph()
    shuffled = noise(graph).isel(area=[3, 1, 0, 6, 5, 2, 4]).transpose("time", "subject", "area")
    assert_equal_to_1e9(
        pc.decoupling(graph, shuffled).index, pc.decoupling(graph, noise(graph)).index
    )
    with pytest.raises(pc.InputError, match="lack a0"):
        pc.decoupling(graph, noise(graph)[:, 1:])


@pytest.mark.parametrize(("value", "fault"), [(np.nan, "has NaN"), (2.0, "is constant")])
def test_a_useless_series_is_reported_by_subject_and_area(value, fault):
    signals = noise(random_graph())
    signals[1, 4] = value
    with pytest.raises(pc.InputError, match=f"subject 1, the series of a4 {fault}"):
        pc.reconstruction(random_graph(), signals)
