import nibabel as nib
import numpy as np
import pytest

import primateconn as pc

NAMES = {2: "V1", 5: "V2", 9: "MT"}
LABELS = np.array([0, 5, 5, 2, 2, 2, 9, 7], np.int32)


def image(values, kind):
    if kind == "nii":
        return nib.Nifti1Image(values.reshape(2, 2, 2, *values.shape[1:]), np.eye(4))
    frames = values.reshape(len(values), -1).T
    return nib.GiftiImage(
        darrays=[nib.gifti.GiftiDataArray(np.ascontiguousarray(f)) for f in frames]
    )


def noise(frames, seed=0):
    return np.random.default_rng(seed).normal(size=(8, frames)).astype(np.float32)


@pytest.fixture(params=["nii", "gii"])
def kind(request):
    return request.param


def test_files_of_unequal_length_give_the_means_by_name(kind, tmp_path):
    data = {"long": noise(30), "short": noise(20, 1)}
    for name, values in (data | {"labels": LABELS}).items():
        nib.save(image(values, kind), tmp_path / f"{name}.{kind}")
    paths = [tmp_path / f"{name}.{kind}" for name in data]
    signals = pc.parcellate(paths, tmp_path / f"labels.{kind}", names=NAMES, tr=2)
    assert signals.sizes == {"subject": 2, "area": 3, "time": 30}
    for name, values in data.items():
        for number, area in NAMES.items():
            series = signals.sel(subject=name, area=area).dropna("time")
            np.testing.assert_allclose(series, values[number == LABELS].mean(axis=0), atol=1e-6)


def test_confounds_and_the_band_pass_remove_what_they_should(kind):
    time = np.arange(400.0)
    wanted, fast, motion = np.sin(0.3 * time), np.sin(2.5 * time), noise(400)[0]
    values = np.tile(wanted + fast + 3 * motion, (8, 1)).astype(np.float32)
    options = {"names": NAMES, "confounds": motion, "band": (0.01, 0.1), "tr": 1}
    signals = pc.parcellate(image(values, kind), image(LABELS, kind), **options)
    assert np.corrcoef(signals[0, 0], wanted)[0, 1] > 0.97


@pytest.mark.parametrize(
    ("cells", "value", "fault"), [((3, 4), np.nan, "V1 has NaN"), (6, 1, "MT is constant")]
)
def test_a_useless_series_is_reported_by_area_and_subject(kind, cells, value, fault):
    broken = noise(20)
    broken[cells] = value
    with pytest.raises(pc.InputError, match=f"subject 2, the series of {fault}"):
        pc.parcellate(
            [image(noise(20), kind), image(broken, kind)], image(LABELS, kind), names=NAMES
        )


def test_an_area_outside_the_image_is_named():
    moved = nib.Nifti1Image(noise(20)[:4].reshape(1, 2, 2, 20), np.eye(4))
    with pytest.raises(pc.InputError, match="MT cover no voxel"):
        pc.parcellate(moved, image(LABELS, "nii"), names=NAMES)
