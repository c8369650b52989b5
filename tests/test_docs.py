import re

import pytest
from matplotlib import pyplot
from support import ROOT

from primateconn.cli.experiment import Experiment

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), flags=re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_examples_run(real, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    exec("\n".join(blocks(page, "python")), names)
    pyplot.close("all")
    assert "pc" in names


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_example_experiment_is_understood(tmp_path):
    (path := tmp_path / "plane.toml").write_text(blocks(ROOT / "docs/command-line.md", "toml")[0])
    options = Experiment(str(path), []).sweep_options({"over": ()})
    assert options["over"]["rho1"][-1] == 2
