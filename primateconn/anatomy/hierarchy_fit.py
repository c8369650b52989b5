"""A fitted laminar hierarchy."""

from dataclasses import dataclass
from statistics import NormalDist

import pandas as pd

from primateconn.graph.errors import check_number, listing
from primateconn.graph.results import AreaResult


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class HierarchyFit(AreaResult):
    """The result of :func:`fit_hierarchy`.

    Attributes
    ----------
    levels, se
        Each placed area's level and its standard error, both 0 for the reference.
    dispersion
        The beta-binomial ρ: 0 if the counts vary no more than binomial ones, NaN without counts.
    loglik
        The log-likelihood, binomial coefficients included; NaN without counts.
    method
        ``"beta-binomial"``, or ``"fractional GLM"`` if the graph had only SLN fractions.
    unplaced
        Areas of the graph that the data give no level.
    """

    levels: pd.Series
    se: pd.Series
    dispersion: float
    loglik: float
    link: str
    reference: str
    method: str
    n_observations: int
    unplaced: tuple[str, ...]

    @property
    def aic(self) -> float:
        """Akaike's criterion. The reference's level is fixed and the dispersion is free."""
        return 2 * len(self.levels) - 2 * self.loglik

    def conf_int(self, *, alpha: float = 0.05) -> pd.DataFrame:
        """Wald intervals of the levels, as the columns ``lower`` and ``upper``."""
        check_number("alpha", alpha, positive=True, maximum=1)
        margin = NormalDist().inv_cdf(1 - alpha / 2) * self.se
        return pd.DataFrame({"lower": self.levels - margin, "upper": self.levels + margin})

    def summary(self) -> str:
        """The fit as text, with the areas from the bottom of the hierarchy to the top."""
        lines = [
            f"Laminar hierarchy{' of SYNTHETIC data' if self.synthetic else ''}",
            f"{self.method}, {self.link} link, reference {self.reference}",
            f"{len(self.levels)} areas, {self.n_observations} observations",
            self._quality(),
            *([f"No level: {listing(self.unplaced)}"] if self.unplaced else []),
            "lower and upper bound a 95% interval",
            "",
            self.to_frame().sort_values("level").to_string(float_format="{:.3f}".format),
        ]
        return "\n".join(lines)

    def _quality(self) -> str:
        if self.method != "beta-binomial":
            return "fitted to fractions without counts, with robust standard errors"
        return f"log-likelihood {self.loglik:.3f}, dispersion {self.dispersion:.4f}"

    def _frame(self) -> pd.DataFrame:
        return pd.DataFrame({"level": self.levels, "se": self.se}).join(self.conf_int())

    def _node_attributes(self) -> pd.DataFrame:
        return pd.DataFrame({"hierarchy": self.levels, "hierarchy_se": self.se})

    def _headline(self) -> str:
        return f"{len(self.levels)} areas, {self.method} ({self.link}), {self._quality()}"
