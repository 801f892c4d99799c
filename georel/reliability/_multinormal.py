"""The probability that correlated standard normals pass their thresholds, accurate far into the tail."""

import numpy as np
import scipy

from georel._checks import Array
from georel.reliability.dependence import cholesky


def all_exceed(beta: Array, correlation: Array) -> float:
    """P(Z_i > beta_i for every i), for a correlation matrix that may be singular.

    Each variable is drawn given that those before it passed, rarest first, on a fixed Sobol net. Unlike
    scipy's multivariate normal, whose tolerance is absolute, this keeps its relative accuracy at 1e-12.
    """
    if np.any(beta == np.inf):
        return 0.0
    order = [i for i in np.argsort(-beta) if beta[i] > -np.inf]
    if not order:
        return 1.0
    beta, lower = beta[order], cholesky(correlation[np.ix_(order, order)])
    lower = lower[:, lower.any(axis=0)]
    rank, size = lower.shape[1], 2**14
    net = scipy.stats.qmc.Sobol(rank, scramble=False).random(size) + 0.5 / size
    # A row that adds no new direction bounds the last direction it involves, from either side.
    last = rank - 1 - np.argmax(np.abs(lower[:, ::-1]) > 1e-7, axis=1)
    u, weight = np.zeros((size, rank)), np.ones(size)
    for j in range(rank):
        rows = np.flatnonzero(last == j)
        edges = (beta[rows] - u[:, :j] @ lower[rows, :j].T) / lower[rows, j]
        low = np.where(lower[rows, j] > 0, edges, -np.inf).max(axis=1)
        high = np.where(lower[rows, j] < 0, edges, np.inf).min(axis=1)
        above = scipy.special.ndtr(-high)
        mass = np.maximum(scipy.special.ndtr(-low) - above, 0)
        weight *= mass
        u[:, j] = np.clip(-scipy.special.ndtri(above + net[:, j] * mass), -40, 40)
    return float(weight.mean())


def any_exceeds(beta: Array, correlation: Array) -> float:
    """P(Z_i > beta_i for some i), as a sum of disjoint events: i passes and none of the likelier ones does."""
    order, total = np.argsort(beta), 0.0
    for k in range(len(order)):
        index, sign = order[: k + 1], np.append(-np.ones(k), 1.0)
        total += all_exceed(sign * beta[index], np.outer(sign, sign) * correlation[np.ix_(index, index)])
    return min(total, 1.0)
