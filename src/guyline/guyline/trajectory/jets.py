"""Exact derivatives through arithmetic. A jet is an array whose entry k is a quantity's k-th time derivative."""

from __future__ import annotations

from math import comb, factorial

import numpy as np

from guyline.arrays import Array


def product(a: Array, b: Array) -> Array:
    """Leibniz's rule, as far as the shorter jet goes."""
    orders = range(min(len(a), len(b)))
    return np.array([sum(comb(n, k) * a[k] * b[n - k] for k in range(n + 1)) for n in orders])


def quotient(a: Array, b: Array) -> Array:
    result: list[Array] = []
    for n in range(min(len(a), len(b))):
        result.append((a[n] - sum(comb(n, k) * b[n - k] * result[k] for k in range(n))) / b[0])
    return np.array(result)


def length(vector: Array) -> Array:
    """A vector's length, with its rate and acceleration. The vector's components are on axis 1."""
    value, rate, acceleration = vector[:3]
    size = np.sqrt((value * value).sum(axis=0))
    growth = (value * rate).sum(axis=0) / size
    return np.array([size, growth, ((rate * rate + value * acceleration).sum(axis=0) - growth**2) / size])


def composed(outer: Array, inner: Array) -> Array:
    """The jet of f(g(t)), from the jet of g and the jet of f at g(t)."""
    step = inner.copy()
    step[0] = 0.0
    result = np.zeros_like(outer)
    for order in reversed(range(len(outer))):
        result = product(result, step)
        result[0] = outer[order] / factorial(order)
    return result


def stretched(jet: Array, factor: Array | float) -> Array:
    """The same motion taking `factor` times as long."""
    return np.array([derivative / factor**order for order, derivative in enumerate(jet)])
