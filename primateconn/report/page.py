"""The parts of a page, and their rendering as one self-contained HTML file."""

import base64
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from typing import Any

import jinja2
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import primateconn
from primateconn.graph.errors import DataError, FitError, InputError, warn

# The page's text column, in inches of figure.
_FULL_WIDTH = 11.0


@dataclass(frozen=True)
class Picture:
    """A PNG, and the caption under it."""

    png: bytes
    caption: str
    #: With a name, it is also written as a file of its own.
    name: str = ""

    @classmethod
    def of(
        cls, caption: str, *panels: Callable[..., Axes], height: float = 3.8, name: str = ""
    ) -> "Picture":
        """Draw panels side by side. Each is called with the keyword ``ax``."""
        figure = Figure(figsize=(_FULL_WIDTH, height), layout="constrained")
        for panel, ax in zip(
            panels, figure.subplots(1, len(panels), squeeze=False)[0], strict=True
        ):
            panel(ax=ax)
        buffer = io.BytesIO()
        figure.savefig(buffer, format="png", dpi=140, pil_kwargs={"compress_level": 3})
        return cls(buffer.getvalue(), caption, name)

    @property
    def address(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()


@dataclass(frozen=True)
class Caveat:
    """A paragraph about what rests on estimates."""

    text: str


@dataclass(frozen=True)
class Section:
    """One topic.

    ``body`` holds paragraphs, caveats, pictures and small tables. ``findings`` go to the top of
    the page and to the terminal, ``results`` to results.json, and ``tables`` to CSV files.
    """

    title: str
    body: Sequence[str | Caveat | Picture | pd.DataFrame]
    findings: Sequence[str] = ()
    results: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


def render(title: str, sections: Sequence[Section], *, notice: str, credits: Sequence[str]) -> str:
    """The page as HTML. All text is escaped."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.filters["cell"] = _cell
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    return template.render(
        title=title,
        sections=sections,
        notice=notice,
        credits=credits,
        version=primateconn.__version__,
    )


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "–" if pd.isna(value) else f"{value:.4g}"
    return "–" if value is None else str(value)


def section_or_reason(title: str, make: Callable[[], Section]) -> Section:
    """A section or, if the data do not allow it, the reason in its place and as a warning."""
    try:
        return make()
    except (InputError, DataError, FitError) as error:
        warn(f"Left out {title.lower()}: {error}")
        return Section(title, [Caveat(f"Left out: {error}")])
