"""How the moment method's matrix changes with the shape.

This is the derivative of the discrete matrix itself, so it needs no special terms for edges or
for the two sides of a thin sheet, and it agrees with finite differences on a fixed mesh.
"""

import numpy as np

from generatrix.radiation.compiled import in_threads
from generatrix.radiation.moment_basis import Basis
from generatrix.radiation.moment_matrix import (
    CHANNELS,
    MODES,
    Pairs,
    channel_factors,
    element_pairs,
    separation,
)
from generatrix.radiation.moment_rules import outer_rows
from generatrix.radiation.ring_integrals import ring_integrals, ring_slopes
from generatrix.shaping.arrays import Array, ComplexArray

_ROUND = 16  # Batches whose results are held at once.


def matrix_variation(
    basis: Basis, wavenumber: float, coefficients: ComplexArray, moves: Array
) -> ComplexArray:
    """(dZ/dx_p) times a current, shape (changes, unknowns), where node i moves by moves[i, p] x_p.

    The gradient of the bilinear form a·Z·b is `matrix_variation(..., b, moves) @ a`.
    """
    count, changes = moves.shape[:2]
    metric, metric_change = np.ones((count, 4)), np.zeros((changes, count, 4))
    metric[:, :3], metric_change[..., :3] = basis.metric, basis.metric_variation(moves)
    spread, factors = basis.spread(coefficients), 1j * channel_factors(wavenumber)
    # Along the last axis: the value, and then its changes.
    sources = (np.concatenate([metric[None], metric_change]) * spread) @ CHANNELS.T * factors
    sources = np.ascontiguousarray(sources.transpose(2, 1, 0))
    points, shifts = wavenumber * basis.points, wavenumber * moves.transpose(0, 2, 1)

    potentials = np.zeros_like(sources)
    tasks = list(element_pairs(basis.mesh))
    for start in range(0, len(tasks), _ROUND):
        batch = tasks[start : start + _ROUND]
        results = in_threads(lambda pairs: _potentials(pairs, points, shifts, sources), batch)
        for pairs, sides in zip(batch, results, strict=True):
            for nodes, side in zip((pairs.first, pairs.second), sides, strict=True):
                for index, own in enumerate(nodes):
                    potentials[:, own] += side[:, index]
    fields = potentials.transpose(2, 1, 0) @ CHANNELS
    return basis.gather(fields[1:] * metric + fields[0] * metric_change)


def _potentials(
    pairs: Pairs, points: Array, shifts: Array, sources: ComplexArray
) -> list[ComplexArray]:
    """What each element of a pair gets from the other: (channels, pairs, order, 1 + changes)."""
    places = pairs.places(points)
    gap, span = separation(*places)
    table = _by_channel(pairs.between_nodes(ring_integrals(gap, span)))
    by_gap, by_span = (_by_channel(slope) for slope in ring_slopes(gap, span))
    outward, upward = (
        2 * (places[0][..., axis] - places[1][..., axis]) * by_gap for axis in (0, 1)
    )
    # The kernel's derivatives by the (ρ, z) of the first ring, and of the second.
    slopes = (
        np.stack([outward + 4 * places[1][..., 0] * by_span, upward]),
        np.stack([4 * places[0][..., 0] * by_span - outward, -upward]),
    )
    nodes = (pairs.first, pairs.second)
    results = []
    for side in (0, 1):
        source = sources[:, nodes[1 - side]]
        result = (table.mT if side else table) @ source
        for moved in (0, 1):
            jacobian = _jacobian(pairs, slopes[moved], source[..., 0], side, moved)
            shift = shifts[nodes[moved]].transpose(2, 0, 1, 3)[:, None]
            for axis in (0, 1):
                if jacobian.ndim == slopes[moved].ndim - 1:
                    result[..., 1:] += jacobian[axis, ..., None] * shift[axis]
                else:
                    result[..., 1:] += jacobian[axis] @ shift[axis]
        results.append(result)
    return results


def _by_channel(modes: Array) -> ComplexArray:
    return (modes[:, 0] + 1j * modes[:, 1])[MODES]


def _jacobian(
    pairs: Pairs, slope: ComplexArray, source: ComplexArray, side: int, moved: int
) -> ComplexArray:
    """The potential at the nodes of one `side`, differentiated by the nodes of the `moved` side.

    The shape is (2, channels, pairs, order, order). Under the Gauss rule a node's potential does
    not depend on the other nodes of its own element, and only that diagonal is returned.
    """
    rule = pairs.rule
    if rule is None:
        terms = (slope.mT if side else slope) * source[:, :, None]
        return terms.sum(axis=-1) if moved == side else terms
    terms = slope * (source @ rule.tests[1 - side].T * rule.weights)
    products = outer_rows(rule.tests[side], (rule.first, rule.second)[moved])
    real, imaginary = np.stack([terms.real, terms.imag]).reshape(2, -1, len(products)) @ products
    return (real + 1j * imaginary).reshape(*terms.shape[:-1], *2 * source.shape[-1:])
