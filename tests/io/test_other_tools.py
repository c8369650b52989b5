"""Tables as other programs write them by default, and our files after they saved them again."""

import warnings

import igraph
import networkx as nx
import nibabel as nib
import numpy as np
import pandas as pd
import pytest
import xlwt
from nibabel import cifti2

import primateconn as pc

AREAS = ["V1", "9/46d", "8l", "TEa/ma"]
IN_R, IN_MATLAB = ["V1", "X9.46d", "X8l", "TEa.ma"], ["V1", "x9_46d", "x8l", "TEa_ma"]
FLN = np.array([[0, 0.6, 0.2, 0.1], [0.72, 0, 0.3, 0.2], [0.23, 0.3, 0, 0.7], [0.05, 0.1, 0.5, 0]])
FRAMES = np.random.default_rng(0).normal(size=(6, 4)).round(3)


def table(values, top=None, side=None, corner="", sep=",", quote=""):
    """Text with these labels. Without a corner, the header is a cell short, as R's write.table."""
    rows = [[f"{value:g}" for value in row] for row in values]
    if side is not None:
        rows = [[f"{quote}{name}{quote}", *row] for name, row in zip(side, rows, strict=True)]
    if top is not None:
        titles = [corner, *top] if side is not None and corner is not None else top
        rows.insert(0, [f"{quote}{name}{quote}" for name in titles])
    return "".join(sep.join(row) + "\n" for row in rows)


def counted(prefix, count=4, first=1):
    return [f"{prefix}{k}" for k in range(first, first + count)]


R_CSV, R_TABLE = {"quote": '"'}, {"quote": '"', "sep": " ", "corner": None}
CONNECTOGRAM = "data\tdata\t1\t1\t1\t1\t\n" + "".join(
    f"{total}\t{line}\t\n"
    for total, line in zip(
        ["data", 1, 1, 1, 1], table(FLN, AREAS, AREAS, "data", "\t").splitlines(), strict=True
    )
)
LABELLED_MATRICES = {
    "R write.csv": table(FLN, IN_R, AREAS, **R_CSV),
    "R write.table": table(FLN, IN_R, AREAS, **R_TABLE),
    "R, no row names": table(FLN, IN_R, counted(""), **R_CSV),
    "R, read and written again": table(
        FLN, IN_R, [f'{k + 1},"{a}"' for k, a in enumerate(AREAS)], ",X"
    ),
    "MATLAB writetable": table(FLN, IN_MATLAB, AREAS, "Row"),
    "pandas, no index": table(FLN, AREAS, counted("", first=0)),
    "pandas, read and written again": table(
        FLN, AREAS, [f"{k},{a}" for k, a in enumerate(AREAS)], ",Unnamed: 0"
    ),
    "names down the side only": table(FLN, side=AREAS),
    "XCP-D": table(FLN, AREAS, AREAS, "Node", "\t"),
    "DSI Studio": CONNECTOGRAM,
}
BARE = {
    "R write.csv": lambda v: table(v, counted("V"), counted("", len(v)), **R_CSV),
    "R write.table": lambda v: table(v, counted("V"), counted("", len(v)), **R_TABLE),
    "R data.frame": lambda v: table(v, counted("X"), **R_CSV),
    "pandas": lambda v: pd.DataFrame(v).to_csv(),
    "pandas, no index": lambda v: pd.DataFrame(v).to_csv(index=False),
    "MATLAB writetable": lambda v: table(v, counted("Var")),
    "MATLAB array2table": lambda v: table(v, counted("M")),
    "MATLAB save -ascii": lambda v: "".join("".join(f"  {x: .7e}" for x in r) + "\n" for r in v),
    "FSL": lambda v: table(v, sep="  ").replace("\n", "  \n"),
    "FSL's VEST": lambda v: f"/NumWaves 4\n/NumPoints {len(v)}\n/Matrix\n" + table(v, sep=" "),
    "MRtrix": lambda v: "# command_history: tck2connectome a.tck b.mif c.csv\n" + table(v),
    "label numbers": lambda v: table(v, [2, 5, 9, 17]),
}


def assert_matrix(graph):
    assert list(graph) == AREAS
    np.testing.assert_array_equal(pc.to_matrix(graph), FLN)


@pytest.mark.parametrize("tool", LABELLED_MATRICES)
def test_labelled_matrices(here, tool):
    assert_matrix(pc.read_connectome(here("a.txt", LABELLED_MATRICES[tool]), rows="source"))


@pytest.mark.parametrize("top", [counted("V"), counted("Var"), counted("", first=0)])
def test_made_up_headings_beside_real_row_names(here, top):
    with pytest.warns(pc.PrimateconnWarning, match="look made up"):
        assert_matrix(pc.read_connectome(here("a.txt", table(FLN, top, AREAS)), rows="source"))


@pytest.mark.parametrize("tool", BARE)
def test_bare_matrices(here, tool):
    assert_matrix(pc.read_connectome(here("a.txt", BARE[tool](FLN)), rows="source", names=AREAS))


@pytest.mark.filterwarnings("ignore:Its first row is whole numbers")
@pytest.mark.parametrize("tool", BARE)
def test_bare_series(here, tool):
    signals = pc.read_signals(here("a.txt", BARE[tool](FRAMES)), names=AREAS)
    np.testing.assert_array_equal(signals.sel(area=AREAS)[0].T, FRAMES)


@pytest.mark.parametrize("tool", sorted(set(BARE) - {"MATLAB array2table"}))
def test_made_up_labels_never_become_areas_in_silence(here, tool):
    with pytest.raises((pc.InputError, pc.PrimateconnWarning), match="names=|whole numbers"):
        pc.read_signals(here("a.txt", BARE[tool](FRAMES)))


AFNI_SIDE = [f"rest+tlrc.HEAD\t{k}[?]" for k in range(6)]
LABELLED_SERIES = {
    "R": table(FRAMES, IN_R, counted("", 6), **R_CSV),
    "R, areas in rows": table(FRAMES.T, counted("V", 6), AREAS, **R_TABLE),
    "pandas, areas in rows": table(FRAMES.T, range(6), AREAS, "Parcel"),
    "another corner": table(FRAMES.T, range(6), AREAS, "structure"),
    "areas in rows, no header": table(FRAMES.T, side=AREAS),
    "clock times": table(FRAMES, AREAS, [f"2024-01-01 10:00:0{k}" for k in range(6)]),
    "named frames": table(FRAMES, AREAS, counted("frame_", 6)),
    "files": table(FRAMES, AREAS, counted("vol000", 6), "filename"),
    "AFNI": table(FRAMES, [f"Mean_{a}" for a in AREAS], AFNI_SIDE, "File\tSub-brick", "\t"),
} | {
    title: table(FRAMES, AREAS, counted("", 6), title)
    for title in ("Unnamed: 0", "X", "Frame", "frame_index", "vol", "TR", "scan", "Time", "t")
}


@pytest.mark.parametrize("tool", LABELLED_SERIES)
def test_labelled_series(here, tool):
    signals = pc.read_signals(here("a.txt", LABELLED_SERIES[tool]))
    assert signals["area"].values.tolist() == AREAS
    np.testing.assert_array_equal(signals[0].T, FRAMES)


@pytest.mark.parametrize(
    ("title", "step"),
    [
        ("time", 1.5),
        ("Time (ms)", 1500),
        ("time_s", 1.5),
        ("Time..s.", 1.5),
        ("onset", 1.5),
        ("timeSec", 1.5),
    ],
)
def test_a_column_of_times_gives_the_frame_interval(here, title, step):
    signals = pc.read_signals(here("a.csv", table(FRAMES, AREAS, step * np.arange(6), title)))
    assert (signals.sizes["area"], signals["time"][1]) == (4, 1.5)


def test_a_clock_under_any_other_name_is_reported(here):
    with pytest.warns(pc.PrimateconnWarning, match="'Zeit' rises in equal steps"):
        signals = pc.read_signals(here("a.csv", table(FRAMES, AREAS, range(6), "Zeit")))
    assert signals.sizes["area"] == 4


def test_joined_runs_are_refused(here):
    with pytest.raises(pc.InputError, match="goes back at row 5"):
        pc.read_signals(here("a.csv", table(FRAMES, AREAS, [0, 2, 4] * 2, "time")))


def test_afnis_label_numbers_are_looked_up(here):
    text = table(FRAMES, [f"Mean_{k}" for k in (2, 5, 9, 17)], AFNI_SIDE, "File\tSub-brick", "\t")
    lookup = here("lut.txt", "0 Unknown\n2 V1\n3 V2\n17 TEa/ma\n5 9/46d\n9 8l\n")
    signals = pc.read_signals(here("a.1D", text), names=lookup)
    assert signals["area"].values.tolist() == AREAS
    np.testing.assert_array_equal(signals[0].T, FRAMES)


def test_afnis_matrices(here):
    head = "# 4  # Number of network ROIs\n# 2  # Number of grid matrices\n# WITH_ROI_LABELS\n"
    blocks = f"# NT\n{table(100 * FLN, sep=' ')}# fNT\n{table(FLN, sep=' ')}"
    path = here("a.grid", f"{head}{' '.join(AREAS)}\n1 2 3 4\n{blocks}")
    assert_matrix(pc.read_connectome(path, variable="fNT", rows="source"))


NAME_FILES = {
    "R write.csv": '"","x"\n' + "".join(f'"{k}","{a}"\n' for k, a in enumerate(AREAS, 1)),
    "R write.table": '"x"\n' + "".join(f'"{k}" "{a}"\n' for k, a in enumerate(AREAS, 1)),
    "R data.frame": '"area"\n' + "".join(f'"{k}" "{a}"\n' for k, a in enumerate(AREAS, 1)),
    "pandas": pd.Series(AREAS).to_csv(),
    "pandas, no index": pd.Series(AREAS).to_csv(index=False),
    "MATLAB": "\n".join(["Var1", *AREAS]),
    "lookup table": "".join(f"{k} {a} 1 2 3 0\n" for k, a in enumerate(["???", *AREAS])),
    "BIDS": "index\tname\n" + "".join(f"{k}\t{a}\n" for k, a in enumerate(AREAS, 1)),
}


@pytest.mark.parametrize("tool", NAME_FILES)
def test_files_of_names(here, tool):
    names = here("names.txt", NAME_FILES[tool])
    assert_matrix(pc.read_connectome(here("a.csv", table(FLN)), rows="source", names=names))


@pytest.mark.parametrize(
    "text",
    [
        '"area" "spines"\n"1" "V1" 643\n"2" "8l" 3200\n',
        '"","area","spines"\n"1","V1",643\n"2","8l",3200\n',
        '"spines"\n"V1" 643\n"8l" 3200\n',
        '"spines" "region"\n"V1" 643 "occipital"\n"8l" 3200 "frontal"\n',
        '"","spines","region"\n"V1",643,"occipital"\n"8l",3200,"frontal"\n',
        ",structure,spines\n0,V1,643\n1,8l,3200\n",
        "Row,spines\nV1,643\n8l,3200\n",
    ],
)
def test_tables_by_area(here, text):
    assert pc.read_areas(here("a.txt", text))["spines"].to_dict() == {"V1": 643, "8l": 3200}


@pytest.mark.parametrize(
    "text", ["V1,visual\nV2,visual\n", "V1,1\nV2,2\n", "Our notes on all areas,page 2\nV1,1\n"]
)
def test_a_table_by_area_needs_a_header(here, text):
    with pytest.raises(pc.InputError, match="needs a header"):
        pc.read_areas(here("a.txt", text))


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ('"source" "target" "fln"\n"1" "V2" "V1" 0.8\n"2" "8l" "V1" 0.2\n', None),
        ('"","Source.area","Target.area","FLN...."\n"1","V2","V1",80\n"2","8l","V1",20\n', None),
        ('"V1" "V2" "V3"\n"1" "V2" "V1" 0.8\n"2" "8l" "V1" 0.2\n', ["source", "target", "fln"]),
        (",0,1,2\n0,V2,V1,0.8\n1,8l,V1,0.2\n", ["source", "target", "fln"]),
        (",0,1,2\n0,V2,V1,0.8\n1,8l,V1,0.2\n", [None, "source", "target", "fln"]),
        ("0,1,2\nV2,V1,0.8\n8l,V1,0.2\n", ["source", "target", "fln"]),
        ("Var1,Var2,Var3\nV2,V1,0.8\n8l,V1,0.2\n", ["source", "target", "fln"]),
    ],
)
def test_long_tables(here, text, columns):
    graph = pc.read_connectome(here("a.txt", text), columns=columns)
    assert nx.get_edge_attributes(graph, "fln") == {("V2", "V1"): 0.8, ("8l", "V1"): 0.2}


def test_an_old_workbook_with_dates_and_percentages(here):
    book = xlwt.Workbook()
    for name, first, style in (("good", 10, "General"), ("bad", 45293, "d-mmm")):
        sheet = book.add_sheet(name)
        for column, title in enumerate(["source", "target", "FLN (%)"]):
            sheet.write(0, column, title)
        sheet.write(1, 0, first, xlwt.easyxf(num_format_str=style))
        sheet.write(1, 1, "V1")
        sheet.write(1, 2, 0.8, xlwt.easyxf(num_format_str="0%"))
    book.save("a.xls")
    assert pc.read_connectome("a.xls", sheet="good")["10"]["V1"]["fln"] == pytest.approx(0.8)
    with pytest.raises(pc.InputError, match="turned into a date"):
        pc.read_connectome("a.xls", sheet="bad")


def test_text_that_is_named_xls(here):
    assert_matrix(pc.read_connectome(here("a.xls", table(FLN, AREAS, AREAS, "source", "\t"))))


def test_cifti_matrices_and_maps(here):
    vertices = [cifti2.BrainModelAxis.from_surface([k], 4, "CortexLeft") for k in range(4)]
    parcels = cifti2.ParcelsAxis.from_brain_models(list(zip(AREAS, vertices, strict=True)))
    nib.save(cifti2.Cifti2Image(FLN, (parcels, parcels)), "a.pconn.nii")
    nib.save(cifti2.Cifti2Image(FLN[:1], (cifti2.ScalarAxis(["myelin"]), parcels)), "a.pscalar.nii")
    graph = pc.read_connectome("a.pconn.nii", rows="source", areas="a.pscalar.nii")
    assert_matrix(graph)
    assert pc.node_values(graph, "myelin").tolist() == FLN[0].tolist()


@pytest.mark.filterwarnings("ignore:Its edges are undirected")
@pytest.mark.parametrize(
    "links",
    [
        "*Arcs\n1 2 0.5\n*Edges\n2 3 0.25\n",
        "*Edges\n3 2 0.25 c Blue\n*Arcs\n1 2 0.5\n",
        "*Matrix\n0 0.5 0\n0 0 0.25\n0 0.25 0\n",
    ],
)
def test_the_sections_of_pajek(here, links):
    graph = pc.read_connectome(
        here("a.net", f'% ours\n*Vertices 3\n1 "a b"\n2 c 0.1 0.2\n3 "d"\n{links}')
    )
    expected = {("a b", "c"): 0.5, ("c", "d"): 0.25, ("d", "c"): 0.25}
    assert nx.get_edge_attributes(graph, "fln") == expected


@pytest.mark.parametrize(
    ("name", "start", "said"),
    [
        ("a.rds", b"\x1f\x8b\0", "R data"),
        ("a.parquet", b"PAR1", "Parquet"),
        ("a.csv.gz", b"\x1f\x8b\0", "gzip"),
        ("a.ods", b"PK\3\4", "OpenDocument"),
        ("a.tck", b"mrtrix tracks", "tractogram"),
        ("a.csv", b"\x89HDF\r\n", "HDF5"),
        ("a.xml", b"<gexf/>", "<gexf>"),
    ],
)
def test_other_formats_are_named(here, name, start, said):
    for read in (pc.read_connectome, pc.read_signals, pc.read_areas):
        with pytest.raises(pc.InputError, match=said):
            read(here(name, start))


@pytest.fixture(scope="module")
def ours():
    graph = pc.edge_complete(pc.datasets.example_macaque(), areas=["V1", "V2", "10", "9/46d", "2"])
    graph.nodes["V1"].pop("region", None)
    return graph


def assert_same(again, graph):
    assert list(again) == list(graph)
    for name in ("fln", "sln", "distance"):
        assert nx.get_edge_attributes(again, name) == pytest.approx(
            nx.get_edge_attributes(graph, name)
        )
    for name in ("count", "injection_counts"):
        assert nx.get_edge_attributes(again, name) == nx.get_edge_attributes(graph, name)
    for name in ("injected", "region", "injection_totals"):
        assert nx.get_node_attributes(again, name) == nx.get_node_attributes(graph, name)


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
@pytest.mark.filterwarnings("ignore:The graph's distances name")
def test_our_graphml_after_igraph(here, ours, suffix):
    pc.write_connectome(ours, "a.graphml")
    with warnings.catch_warnings(action="ignore"):
        igraph.read("a.graphml").write(f"b.{suffix}")
    if suffix == "gml":  # igraph drops the names there
        with pytest.warns(pc.PrimateconnWarning, match="only numbered"):
            pc.read_connectome("b.gml")
    again = pc.read_connectome(f"b.{suffix}", names=list(ours) if suffix == "gml" else None)
    assert_same(again, ours)
    assert again.graph["distances"] == ours.graph["distances"]
    assert again.graph["synthetic"] is True


@pytest.mark.parametrize("suffix", ["graphml", "gml", "gexf"])
def test_our_graph_after_networkx(here, ours, suffix):
    getattr(nx, f"write_{suffix}")(pc.to_portable(ours), f"a.{suffix}")
    assert_same(pc.read_connectome(f"a.{suffix}"), ours)


def test_our_csv_after_pandas(here, ours):
    pd.read_csv(pc.write_connectome(ours, "a.csv")).to_csv("b.csv")
    again = nx.get_edge_attributes(pc.read_connectome("b.csv"), "fln")
    assert again == pytest.approx(nx.get_edge_attributes(ours, "fln"))


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "npz", "zip"])
def test_awkward_names_come_back(here, suffix):
    names = ["Total", "02-Jan", "a", "A", "NA", "'q", "source"] + ["#x", "b  c"] * (suffix != "zip")
    graph = nx.cycle_graph(names, nx.DiGraph)
    nx.set_edge_attributes(graph, 1.0, "fln")
    graph = pc.with_distances(graph, pd.DataFrame(1 - np.eye(len(names)), names, names))
    again = pc.read_connectome(pc.write_connectome(graph, f"a.{suffix}"))
    assert dict(again.edges) == dict(graph.edges)


@pytest.mark.parametrize(
    "text",
    [
        f"{AREAS}\n",
        str(tuple(AREAS)),
        str(np.array(AREAS)),
        '[\r\n  "V1",\r\n  "9/46d",\r\n  "8l",\r\n  "TEa/ma",\r\n]',
        'c("V1", "9/46d", "8l", "TEa/ma")',
        "{'V1'; '9/46d'; '8l'; 'TEa/ma'}",
    ],
)
def test_a_file_of_names_may_hold_a_list_from_code(text, tmp_path):
    np.savetxt(tmp_path / "fln.txt", FLN)
    (tmp_path / "names.txt").write_bytes(text.encode())
    options = {"names": tmp_path / "names.txt", "rows": "source", "atlas": False}
    assert list(pc.read_connectome(tmp_path / "fln.txt", **options)) == AREAS


@pytest.mark.parametrize("fc", [np.corrcoef(FRAMES.T), 0.5 + 0.5 * np.eye(4)])
def test_a_table_of_correlations_is_not_read_as_signals(fc, tmp_path):
    pd.DataFrame(fc, AREAS, AREAS).to_csv(tmp_path / "fc.csv")
    with pytest.raises(pc.InputError, match=r"fc\.csv: It holds a symmetric matrix"):
        pc.read_signals(tmp_path / "fc.csv")
