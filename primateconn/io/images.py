"""From images of brain activity to a time series for each area."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from primateconn.graph.atlas import respell
from primateconn.graph.errors import InputError, check_number, listing
from primateconn.io.frames import stack_subjects, subject_names, usable_frames


def parcellate(
    images: Any,
    labels: Any,
    *,
    names: Mapping[int, str] | None = None,
    confounds: Any = None,
    band: tuple[float, float] | None = None,
    tr: float | None = None,
    atlas: str | None = None,
) -> xr.DataArray:
    """Average NIfTI or GIFTI time series within areas, giving (subject, area, time).

    Subjects may differ in length; the shorter ones end in NaN, which the analyses ignore. An area
    with a NaN voxel or a constant series is refused, with its name and subject.

    Parameters
    ----------
    images
        A path or nibabel image, or a list with one for each subject.
    labels
        An image of the same kind, with an integer for each area and 0 for none.
    names
        The area of each integer. A GIFTI's own label table is the default. Integers without a
        name are left out, and those with the same name are one area.
    confounds
        Series to regress out, as a table or array (time × confound), or a list with one for each
        subject.
    band
        Keep only these frequencies in Hz, such as ``(0.01, 0.1)``.
    tr
        Seconds between frames. Needed for ``band``.
    atlas
        Spell the areas as ``"markov91"`` or ``"paxinos116"`` does.
    """
    from nilearn import signal

    images = list(images) if isinstance(images, list | tuple) else [images]
    if not isinstance(confounds, list | tuple):
        confounds = [confounds] * (len(images) if confounds is None else 1)
    if not images or len(confounds) != len(images):
        raise InputError(
            f"There are {len(images)} images and {len(confounds)} sets of confounds. Give at least "
            "one image, and confounds for each or for none."
        )
    filtering = _filtering(band, tr)
    parcellation = _Parcellation(_load(labels), names, atlas)
    subjects = {}
    for subject, image, nuisance in zip(subject_names(images), images, confounds, strict=True):
        table = parcellation.means(_load(image), subject)
        usable_frames(table.to_numpy().T, list(table.columns), subject)
        if nuisance is not None or filtering:
            regressors = None if nuisance is None else _regressors(nuisance, len(table), subject)
            try:
                table[:] = signal.clean(
                    table.to_numpy(copy=True),
                    detrend=False,
                    standardize=None,
                    confounds=regressors,
                    **filtering,
                )
            except ValueError as error:
                raise InputError(f"Subject {subject} cannot be filtered: {error}") from error
        subjects[subject] = table
    return stack_subjects(subjects, tr)


def _filtering(band: tuple[float, float] | None, tr: float | None) -> dict[str, Any]:
    if band is None:
        return {}
    if tr is None:
        raise InputError("A band-pass needs the seconds between frames. Give tr (--tr).")
    check_number("tr", tr, positive=True)
    check_number("The lower edge of band", band[0], minimum=0)
    if not band[0] < band[1] < 0.5 / tr:
        raise InputError(f"band is {band}, but must ascend and end below {0.5 / tr:g} Hz.")
    return {"high_pass": band[0] or None, "low_pass": band[1], "t_r": tr}


def _regressors(confounds: Any, frames: int, subject: str) -> np.ndarray:
    table = pd.DataFrame(confounds).apply(pd.to_numeric, errors="coerce")
    if len(table) != frames or not np.isfinite(table.to_numpy(float)).all():
        raise InputError(
            f"The confounds of subject {subject} must be {frames} rows of numbers, one for each "
            f"frame; they have {len(table)} rows and {table.isna().sum().sum()} other cells."
        )
    return table.to_numpy(float)


def _load(image: Any) -> Any:
    import nibabel

    if isinstance(image, str | os.PathLike):
        try:
            image = nibabel.load(Path(image).expanduser())
        except Exception as error:  # nibabel lets those of its parsers through
            raise InputError(f"{image} cannot be read as NIfTI or GIFTI: {error}") from error
    if not isinstance(image, nibabel.Nifti1Pair | nibabel.GiftiImage):
        raise InputError(f"An image must be NIfTI or GIFTI, and not a {type(image).__name__}.")
    return image


class _Parcellation:
    """The areas of a label image, numbered from 1, and nilearn's masker for them."""

    def __init__(self, labels: Any, names: Mapping[int, str] | None, atlas: str | None) -> None:
        self.on_surface = hasattr(labels, "darrays")
        if names is None and self.on_surface:
            names = labels.labeltable.get_labels_as_dict()
        if not names:
            raise InputError(
                "The labels have no names. Give names={1: 'V1', ...} (--signal-names)."
            )
        values = np.squeeze(labels.darrays[0].data if self.on_surface else labels.get_fdata())
        present = {
            key: respell(names[key], atlas)
            for key in np.unique(values).tolist()
            if key and key in names
        }
        if not present:
            raise InputError(f"None of the named integers ({listing(names)}) occurs in the labels.")
        self.areas = list(dict.fromkeys(present.values()))
        numbers = np.zeros(values.shape, np.int32)
        for key, area in present.items():
            numbers[values == key] = self.areas.index(area) + 1
        self.size, self.labels = len(numbers), self._image(numbers, labels)

    def _image(self, data: np.ndarray, like: Any) -> Any:
        from nilearn import image, surface

        if not self.on_surface:
            return image.new_img_like(like, data)
        # Averaging needs no geometry, so a mesh without any stands in.
        mesh = surface.InMemoryMesh(np.zeros((len(data), 3)), np.zeros((1, 3), int))
        return surface.SurfaceImage(mesh={"left": mesh}, data={"left": data})

    def means(self, image: Any, subject: str) -> pd.DataFrame:
        """One subject's table (time × area), NaN in areas that have a NaN anywhere."""
        if hasattr(image, "darrays") != self.on_surface:
            raise InputError(f"Subject {subject} and the labels must both be NIfTI, or both GIFTI.")
        try:
            data = (
                np.column_stack([a.data for a in image.darrays])
                if self.on_surface
                else np.asarray(image.dataobj)
            )
        except (OSError, EOFError, ValueError) as error:
            raise InputError(f"The image of subject {subject} is damaged: {error}") from error
        if data.ndim != (2 if self.on_surface else 4) or (
            self.on_surface and len(data) != self.size
        ):
            raise InputError(
                f"Subject {subject} has the shape {data.shape}. It must be a 4D volume, or a time "
                "series for each vertex of the labels."
            )
        # nilearn would put 0 in place of NaN, so one more frame counts them.
        finite = np.isfinite(data)
        frames = np.concatenate(
            [np.where(finite, data, 0), ~finite.all(-1, keepdims=True)],
            axis=-1,
            dtype=np.result_type(data, np.float32),
        )
        table = self._average(self._image(frames, image))
        if absent := [area for area in self.areas if area not in table]:
            raise InputError(
                f"{listing(absent)} cover no voxel of subject {subject}. Check that the labels "
                "are in the same space, or leave those areas out of names."
            )
        return table[:-1].astype(float).mul(np.where(table.iloc[-1] > 0, np.nan, 1))

    def _average(self, image: Any) -> pd.DataFrame:
        from nilearn import maskers

        kind = maskers.SurfaceLabelsMasker if self.on_surface else maskers.NiftiLabelsMasker
        masker = kind(self.labels, standardize=None, reports=False)
        with warnings.catch_warnings():
            # Areas that resampling removes are reported by name instead.
            warnings.filterwarnings("ignore", "After resampling")
            means = masker.fit_transform(image)
        numbers = [
            number for key, number in masker.region_ids_.items() if key != "background" and number
        ]
        return pd.DataFrame(means, columns=[self.areas[int(number) - 1] for number in numbers])
