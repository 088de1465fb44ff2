"""Fitted functions from features, (rows, features), to outputs, (rows, outputs), that need only NumPy."""

from dataclasses import dataclass, fields
from functools import cached_property
from itertools import count, takewhile
from typing import Any, Protocol

import numpy as np
from scipy import sparse

from lpcore.archive import Arrays

_ROWS_AT_ONCE = 1024
"""Few enough for the working arrays of a forest to stay in the processor's cache."""


class Predictor(Protocol):
    def predict(self, x: np.ndarray) -> np.ndarray: ...

    def to_arrays(self) -> Arrays: ...


@dataclass(frozen=True, eq=False)
class Network:
    """Dense layers with `activation` (`relu` or `cos`) between them. One layer is a linear model."""

    weights: tuple[np.ndarray, ...]
    biases: tuple[np.ndarray, ...]
    activation: str = "relu"

    def predict(self, x: np.ndarray) -> np.ndarray:
        x = np.asarray(x, dtype=np.float32)
        for layer, (weight, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            if layer:
                x = np.cos(x, out=x) if self.activation == "cos" else np.maximum(x, 0, out=x)
            x = x @ weight
            x += bias
        return x

    def to_arrays(self) -> Arrays:
        arrays = {"activation": np.array(self.activation)}
        for layer, (weight, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            arrays |= {f"weight{layer}": weight, f"bias{layer}": bias}
        return arrays


@dataclass(frozen=True, eq=False)
class Trees:
    """A sum of decision trees, with their nodes in one set of arrays.

    From a node, go to `left[node]`, or to the node after that if `x[feature] > threshold`. A leaf is its own `left`
    and has an infinite threshold. `importance` is each feature's share of the impurity removed.
    """

    roots: np.ndarray
    feature: np.ndarray
    threshold: np.ndarray
    left: np.ndarray
    value: np.ndarray
    importance: np.ndarray

    @classmethod
    def from_sklearn(cls, estimators: list[Any], scale: float, offset: np.ndarray | float = 0.0) -> "Trees":
        """`offset + scale * sum of the trees`. A classifier's outputs are class shares."""
        roots, feature, threshold, left, value, start = [], [], [], [], [], 0
        for tree in (estimator.tree_ for estimator in estimators):
            # Breadth first, which puts every right child just after its left one.
            order = [0]
            for node in order:
                if tree.children_left[node] >= 0:
                    order += [tree.children_left[node], tree.children_right[node]]
            position = np.argsort(order) + start
            leaf = tree.children_left[order] < 0
            roots.append(start)
            feature.append(np.where(leaf, 0, tree.feature[order]))
            threshold.append(np.where(leaf, np.inf, tree.threshold[order]))
            left.append(position[np.where(leaf, order, tree.children_left[order])])
            outputs = tree.value[order].reshape(len(order), -1) * scale + offset / len(estimators)
            value.append(outputs * leaf[:, None])
            start += len(order)
        exact = np.concatenate(threshold)
        single = exact.astype(np.float32)
        importance = np.sum([estimator.feature_importances_ for estimator in estimators], axis=0)
        return cls(
            np.array(roots, dtype=np.int32),
            np.concatenate(feature).astype(np.int32),
            # Rounding down keeps every single-precision feature on the side where scikit-learn puts it.
            np.where(single > exact, np.nextafter(single, np.float32(-np.inf)), single),
            np.concatenate(left).astype(np.int32),
            np.concatenate(value).astype(np.float32),
            importance / max(importance.sum(), 1e-12),
        )

    @cached_property
    def _depth(self) -> int:
        nodes, depth = self.roots, 0
        while len(nodes := nodes[np.isfinite(self.threshold[nodes])]):
            if (self.left[nodes] <= nodes).any():
                raise ValueError("a tree has a loop")
            nodes, depth = np.unique(np.concatenate([self.left[nodes], self.left[nodes] + 1])), depth + 1
        return depth

    def predict(self, x: np.ndarray) -> np.ndarray:
        x = np.ascontiguousarray(x, dtype=np.float32)
        out = np.empty((len(x), self.value.shape[1]), dtype=np.float32)
        feature, left, trees = self.feature.astype(np.intp), self.left.astype(np.intp), len(self.roots)
        for start in range(0, len(x), _ROWS_AT_ONCE):
            rows = x[start : start + _ROWS_AT_ONCE]
            row_start = np.repeat(np.arange(len(rows)) * x.shape[1], trees)
            node = np.tile(self.roots.astype(np.intp), len(rows))
            for _ in range(self._depth):
                goes_right = rows.take(feature.take(node) + row_start) > self.threshold.take(node)
                node = left.take(node)
                node += goes_right
            # A sparse row marks the leaf reached in each tree, so one product sums their values.
            ends = np.arange(len(rows) + 1) * trees
            leaves = sparse.csr_array((np.ones(len(node), np.float32), node, ends), (len(rows), len(self.value)))
            out[start : start + len(rows)] = leaves @ self.value
        return out

    def to_arrays(self) -> Arrays:
        return {field.name: getattr(self, field.name) for field in fields(self)}


def predictor_from_arrays(arrays: Arrays) -> Network | Trees:
    """Rebuild what a predictor's `to_arrays` gave. Arrays that do not fit together raise `ValueError`."""
    if "roots" not in arrays:
        layers = list(takewhile(lambda layer: f"weight{layer}" in arrays, count()))
        weights, biases = (tuple(arrays[f"{name}{layer}"] for layer in layers) for name in ("weight", "bias"))
        return Network(weights, biases, str(arrays["activation"]))
    trees = Trees(**arrays)
    # The sparse product in `predict` does not check its indices.
    last = np.concatenate([trees.roots, trees.left + (trees.threshold < np.inf)])
    if min(trees.roots.min(), trees.left.min()) < 0 or last.max() >= len(trees.value):
        raise ValueError("a tree points outside itself")
    return trees
