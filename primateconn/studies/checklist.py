"""A paper's claims beside what we compute."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Claim:
    """One claim. ``status`` is reproduced, differs, no data, or by construction."""

    paper: str
    claim: str
    published: Any
    computed: Any
    status: str
    tolerance: float | None = None
    reason: str = ""


class Panel(NamedTuple):
    """A call of a ``plot_*`` function. Nothing is drawn, or imported, until a page is made."""

    function: str
    arguments: tuple
    options: dict[str, Any]


def panel(function: str, *arguments: Any, **options: Any) -> Panel:
    return Panel(function, arguments, options)


@dataclass(frozen=True)
class Exhibit:
    """A figure to draw."""

    caption: str
    panels: tuple[Panel, ...]


def listed(names: Iterable[str]) -> str:
    return ", ".join(names) or "none"


def _rounded(value: Any) -> Any:
    if isinstance(value, str) or value is None:
        return value
    numbers = np.asarray(value, float)
    rounded = [
        None if np.isnan(v) else int(v) if v % 1 == 0 else float(f"{v:.5g}") for v in numbers.flat
    ]
    return rounded if numbers.ndim else rounded[0]


@dataclass(repr=False)
class Checklist:
    """The ``claims`` of a paper as one run found them, and its figures.

    ``notes`` and ``tables`` hold our own results, for which the paper has no value.
    """

    paper: str
    title: str = ""
    claims: list[Claim] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"<Checklist {self.paper}: {self.tally}>"

    @property
    def tally(self) -> str:
        """The number of claims with each status, in words."""
        counts = self.to_frame()["status"].value_counts()
        return ", ".join(f"{n} {status}" for status, n in counts.items()) or "no claims"

    def to_frame(self) -> pd.DataFrame:
        """One row a claim."""
        columns = list(Claim.__dataclass_fields__)
        return pd.DataFrame(map(vars, self.claims), columns=columns, dtype=object)

    def near(
        self, claim: str, computed: Any, *, published: Any, within: float, reason: str = ""
    ) -> None:
        """Numbers, reproduced if all lie within the tolerance."""
        close = (abs(np.asarray(computed, float) - published) <= within + 1e-12).all()
        self.holds(
            claim, close, computed=computed, published=published, within=within, reason=reason
        )

    def same(self, claim: str, computed: str, *, published: str, reason: str = "") -> None:
        """A word or a list of them, reproduced if it is the same."""
        self.holds(
            claim, computed == published, computed=computed, published=published, reason=reason
        )

    def holds(
        self,
        claim: str,
        true: Any,
        *,
        computed: Any,
        published: Any = "yes",
        within: float | None = None,
        reason: str = "",
    ) -> None:
        """A statement, reproduced if it is ``true``."""
        self._add(claim, published, computed, "reproduced" if true else "differs", within, reason)

    def built_in(self, claim: str, computed: Any, *, published: Any, reason: str) -> None:
        """What our inputs were made to give, and so is no evidence."""
        status = "by construction" if _rounded(computed) == published else "differs"
        self._add(claim, published, computed, status, None, reason)

    def no_data(self, claim: str, *, published: Any, reason: str) -> None:
        """What cannot be computed from the public data."""
        self._add(claim, published, None, "no data", None, reason)

    def show(self, caption: str, *panels: Panel) -> None:
        """Add a figure."""
        self.exhibits.append(Exhibit(caption, panels))

    def _add(self, claim: str, published: Any, computed: Any, *rest: Any) -> None:
        self.claims.append(Claim(self.paper, claim, _rounded(published), _rounded(computed), *rest))
