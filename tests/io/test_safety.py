import pickle
import sys
import zipfile

import numpy as np
import pytest
from support import python, random_graph

import primateconn as pc


class Touch:
    """Makes a file if it is ever unpickled."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return type(self.path).touch, (self.path,)


@pytest.mark.parametrize("suffix", ["npy", "npz", "pkl", "csv"])
def test_nothing_is_unpickled(tmp_path, suffix):
    path, payload = tmp_path / f"a.{suffix}", np.array([[Touch(tmp_path / "touched")] * 2] * 2)
    with path.open("wb") as file:
        {"npy": np.save, "npz": np.savez}.get(suffix, lambda f, p: pickle.dump(p, f))(file, payload)
    for read in (pc.read_connectome, pc.read_signals):
        with pytest.raises(pc.InputError, match="never loaded|not text"):
            read(path, names=["a", "b"])
    assert not (tmp_path / "touched").exists()


def test_xml_entities_are_not_expanded(tmp_path):
    declaration = '<!DOCTYPE x [<!ENTITY e "expanded">]>'
    path = pc.write_connectome(random_graph(), tmp_path / "a.graphml")
    path.write_text(
        path.read_text().replace("<graphml", f"{declaration}<graphml").replace("a0", "&e;")
    )
    with pytest.raises(pc.InputError, match="entities"):
        pc.read_connectome(path)
    with (
        zipfile.ZipFile(pc.write_connectome(random_graph(), tmp_path / "a.xlsx")) as clean,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as edited,
    ):
        for name in clean.namelist():
            text = clean.read(name).decode()
            edited.writestr(
                name, declaration + text.replace(">a0<", ">&e;<") if ">a0<" in text else text
            )
    with pytest.raises(pc.InputError, match="damaged"):
        pc.read_connectome(tmp_path / "b.xlsx")


UNDER_A_CAP = """
import pathlib, resource, psutil, openpyxl, primateconn as pc
pc.read_connectome
cap = psutil.Process().memory_info().vms + 400 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
for path in sorted(pathlib.Path().iterdir()):
    try:
        pc.read_connectome(path, rows="source" if path.suffix == ".npy" else None)
    except pc.InputError as error:
        print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is Linux's")
def test_files_past_the_limits_are_refused_under_a_memory_cap(tmp_path):
    with (tmp_path / "1-large.csv").open("wb") as file:
        file.truncate(3 * 10**9)
    with (
        zipfile.ZipFile(
            tmp_path / "2-bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as bomb,
        bomb.open("weights.txt", "w") as member,
    ):
        for _ in range(101):
            member.write(bytes(10**7))
    for suffix in ("npz", "xlsx"):
        (tmp_path / f"2-bomb.{suffix}").write_bytes((tmp_path / "2-bomb.zip").read_bytes())
    (tmp_path / "3-areas.csv").write_text(
        "source,target,fln\n" + "".join(f"a{k},b,0\n" for k in range(6000))
    )
    (tmp_path / "4-ragged.csv").write_text("a," * 50_000 + "\n" + "a,b\n" * 50_000)
    with (tmp_path / "5-claims.npy").open("wb") as file:
        np.lib.format.write_array_header_1_0(
            file, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        )
    reasons = [
        "bytes or more",
        *["bytes unpacked"] * 3,
        "areas or more",
        "cells or more",
        "too short",
    ]
    for line, reason in zip(python(UNDER_A_CAP, cwd=tmp_path).splitlines(), reasons, strict=True):
        assert reason in line


def test_a_matlab_file_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    from scipy.io import savemat

    savemat(tmp_path / "a.mat", {"fln": np.zeros((1000, 1000))}, do_compression=True)
    monkeypatch.setattr("primateconn.io.limits.MOST_BYTES", 10**6)
    with pytest.raises(pc.InputError, match="unpacks to more than the limit"):
        pc.read_connectome(tmp_path / "a.mat")
