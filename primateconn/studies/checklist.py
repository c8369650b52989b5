"""A paper's claims beside what we compute."""

from dataclasses import dataclass, field
from typing import Any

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


@dataclass(frozen=True)
class Exhibit:
    """A figure to draw. Each panel is a ``plot_*`` function's name, arguments and options."""

    caption: str
    panels: tuple[tuple[str, tuple, dict], ...]


def panel(function: str, *arguments: Any, **options: Any) -> tuple[str, tuple, dict]:
    """A panel of an :class:`Exhibit`. Nothing is drawn, or imported, until a page is made."""
    return function, arguments, options


def _rounded(value: Any) -> Any:
    if isinstance(value, str) or value is None:
        return value
    numbers = np.asarray(value, float)
    rounded = [
        None if np.isnan(v) else int(v) if v % 1 == 0 else float(f"{v:.5g}") for v in numbers.flat
    ]
    return rounded if numbers.ndim else rounded[0]


@dataclass
class Checklist:
    """The ``claims`` of a paper as one run found them, and its figures."""

    paper: str
    claims: list[Claim] = field(default_factory=list)
    exhibits: list[Exhibit] = field(default_factory=list)

    def __repr__(self) -> str:
        counts = self.to_frame()["status"].value_counts() if self.claims else {}
        return f"<Checklist {self.paper}: {', '.join(f'{n} {s}' for s, n in counts.items())}>"

    def to_frame(self) -> pd.DataFrame:
        """One row a claim."""
        return pd.DataFrame(map(vars, self.claims), dtype=object)

    def near(
        self, claim: str, published: Any, computed: Any, tolerance: float, reason: str = ""
    ) -> None:
        """Numbers, reproduced if all lie within the tolerance."""
        close = (abs(np.asarray(computed, float) - published) <= tolerance + 1e-12).all()
        self._add(
            claim, published, computed, "reproduced" if close else "differs", tolerance, reason
        )

    def holds(self, claim: str, published: Any, computed: Any, true: Any, reason: str = "") -> None:
        """A statement in words, reproduced if it is ``true``."""
        self._add(claim, published, computed, "reproduced" if true else "differs", None, reason)

    def same(self, claim: str, published: str, computed: str, reason: str = "") -> None:
        """A word or a list of them, reproduced if it is the same."""
        self.holds(claim, published, computed, published == computed, reason)

    def built_in(self, claim: str, published: Any, computed: Any, reason: str) -> None:
        """What our inputs were made to give, and so is no evidence."""
        close = np.allclose(published, computed, atol=1e-6)
        self._add(
            claim, published, computed, "by construction" if close else "differs", None, reason
        )

    def no_data(self, claim: str, published: Any, reason: str) -> None:
        self._add(claim, published, None, "no data", None, reason)

    def show(self, caption: str, *panels: tuple[str, tuple, dict]) -> None:
        self.exhibits.append(Exhibit(caption, panels))

    def _add(self, claim: str, published: Any, computed: Any, *rest: Any) -> None:
        self.claims.append(Claim(self.paper, claim, _rounded(published), _rounded(computed), *rest))
