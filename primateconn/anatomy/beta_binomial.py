"""Beta-binomial regression, which statsmodels lacks."""

from typing import Any

import numpy as np
from scipy.special import betaln, digamma, gammaln, polygamma
from statsmodels.base.model import GenericLikelihoodModel
from statsmodels.genmod.families import links

LINKS = {"logit": links.Logit, "probit": links.Probit}


class BetaBinomial(GenericLikelihoodModel):
    """y successes of n, with y ~ BetaBinomial(n, μθ, (1 − μ)θ) and link(μ) = X β.

    The parameters are β and log θ. The dispersion is ρ = 1 / (1 + θ).
    """

    def __init__(self, y: np.ndarray, n: np.ndarray, design: np.ndarray, link: str) -> None:
        super().__init__(y, design, extra_params_names=["log_precision"])
        self.n = n
        self.link = LINKS[link]()
        self._log_binomial = gammaln(n + 1) - gammaln(y + 1) - gammaln(n - y + 1)

    def _shapes(self, params: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, Any]:
        predictor = self.exog @ params[:-1]
        mean = np.clip(self.link.inverse(predictor), 1e-14, 1 - 1e-14)
        precision = np.exp(params[-1])
        return predictor, mean * precision, (1 - mean) * precision, precision

    def _differences(self, function: Any, params: np.ndarray) -> list[np.ndarray]:
        """A derivative of the log-likelihood's three gamma ratios, in α, β and θ."""
        _, alpha, beta, precision = self._shapes(params)
        added = [(alpha, self.endog), (beta, self.n - self.endog), (precision, self.n)]
        return [function(shape + count) - function(shape) for shape, count in added]

    def loglikeobs(self, params: np.ndarray) -> np.ndarray:
        _, alpha, beta, _ = self._shapes(params)
        successes, failures = self.endog, self.n - self.endog
        return self._log_binomial + betaln(alpha + successes, beta + failures) - betaln(alpha, beta)

    def score(self, params: np.ndarray) -> np.ndarray:
        predictor, alpha, beta, precision = self._shapes(params)
        a, b, total = self._differences(digamma, params)
        by_predictor = precision * (a - b) * self.link.inverse_deriv(predictor)
        by_log_precision = alpha * a + beta * b - precision * total
        return np.append(self.exog.T @ by_predictor, by_log_precision.sum())

    def hessian(self, params: np.ndarray) -> np.ndarray:
        predictor, alpha, beta, precision = self._shapes(params)
        a, b, total = self._differences(digamma, params)
        aa, bb, totals = self._differences(lambda x: polygamma(1, x), params)
        slope = precision * self.link.inverse_deriv(predictor)
        curve = precision * self.link.inverse_deriv2(predictor)
        levels = slope**2 * (aa + bb) + curve * (a - b)
        mixed = self.exog.T @ (slope * (a - b + alpha * aa - beta * bb))
        first = alpha * a + beta * b - precision * total
        corner = first + alpha**2 * aa + beta**2 * bb - precision**2 * totals
        return np.block([[self.exog.T * levels @ self.exog, mixed[:, None]], [mixed, corner.sum()]])
