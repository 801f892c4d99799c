"""95 % confidence intervals of a probability."""

import numpy as np
import scipy


def binomial(failures: int, n: int) -> tuple[float, float]:
    """Clopper-Pearson. With no failures (or no survivors) it is one-sided: the rule of three."""
    if failures == 0:
        return 0.0, 1 - 0.05 ** (1 / n)
    if failures == n:
        return 0.05 ** (1 / n), 1.0
    quantile = scipy.special.betaincinv
    return float(quantile(failures, n - failures + 1, 0.025)), float(quantile(failures + 1, n - failures, 0.975))


def from_error(pf: float, error: float, freedom: float) -> tuple[float, float]:
    """Student's interval on the log-odds, which follows the skew of an estimate near 0 or 1."""
    if not 0 < pf < 1:
        return (0.0, 1.0) if error else (pf, pf)
    half = scipy.special.stdtrit(freedom, 0.975) * error / (pf * (1 - pf))
    low, high = scipy.special.expit(scipy.special.logit(pf) + np.array([-half, half]))
    return float(low), float(high)
