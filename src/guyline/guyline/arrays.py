"""Array types and checks shared by all the maths."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from guyline.errors import InputError

Array = NDArray[Any]
Mask = NDArray[np.bool_]

_LEVI_CIVITA = np.cross(np.eye(3)[:, None], np.eye(3)).reshape(9, 3)


def finite_vector(values: ArrayLike, size: int, what: str) -> Array:
    """`values` as `size` finite floats, or an InputError that names `what`."""
    try:
        vector = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what}: expected {size} numbers, got {values!r}") from None
    if vector.shape != (size,):
        raise InputError(f"{what}: expected {size} numbers, got {vector.size}")
    if not np.isfinite(vector).all():
        raise InputError(f"{what}: entry {np.argmin(np.isfinite(vector)) + 1} is not a finite number")
    return vector


def cross(a: Array, b: Array) -> Array:
    """Cross product along the last axis. On a handful of vectors `np.cross` takes several times as long."""
    outer = a[..., :, None] * b[..., None, :]
    return outer.reshape(*outer.shape[:-2], 9) @ _LEVI_CIVITA


def dot(a: Array, b: Array) -> Array:
    """Dot product along the last axis."""
    return np.einsum("...i,...i->...", a, b)


def norm(a: Array) -> Array:
    """Length along the last axis."""
    return np.sqrt(dot(a, a))


def apply(matrices: Array, vectors: Array) -> Array:
    """Matrix times vector, over any leading axes."""
    return (matrices @ vectors[..., None])[..., 0]
