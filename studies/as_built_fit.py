"""The rigid move that lays measured points on the design."""

from typing import TypeVar

import numpy as np

from generatrix.meshing.offsets import Ideal
from generatrix.meshing.pose import Pose
from generatrix.radiation.mesh_sampling import sample_revolved
from generatrix.shaping.arrays import Array, IntArray

Rows = TypeVar("Rows", Array, IntArray)


def find_pose(points: Array, ideal: Ideal) -> Pose:
    """From any frame at all, and heedless of stray points or of a solid's back."""
    points = thinned(points, 1500)
    core = bulk(points)
    centre = core.mean(axis=0)
    design = sample_revolved(ideal.curve, ideal.lit, ideal.diameter / 4)
    middle = np.average(design.points, axis=0, weights=np.abs(design.areas[:, 2]))
    starts = [Pose()]
    for axis in np.linalg.eigh(np.cov(core.T))[1].T:
        for turn in (Pose.aiming(axis).inverse, Pose.aiming(-axis).inverse):
            starts.append(Pose(turn.rotation, middle - turn.turn(centre)))
    poses = [_descend(points, ideal, start) for start in starts]
    misfits = np.array([_misfit(pose.move(points), ideal) for pose in poses])
    # Among equals, the first: it keeps the file's own frame if that is nearly right.
    return poses[int(np.argmax(misfits <= 1.2 * misfits.min() + 1e-9 * ideal.diameter))]


def refine_pose(points: Array, weights: Array, ideal: Ideal) -> Pose:
    """The move with the least weighted sum of squared normal offsets, for points that are close."""
    pose = Pose()
    for _ in range(8):
        moved = pose.move(points)
        foot, offsets = ideal.offsets(moved)
        pose = pose.then(_step(moved, foot, offsets, weights, ideal, damping=1e-10))
    return pose


def without_spin(pose: Pose) -> Pose:
    """The same fit by the shortest turn: no surface shows a turn about its own axis."""
    shortest = Pose.of(tilt=pose.inverse.tilt).inverse
    return pose.then(Pose(shortest.rotation @ pose.rotation.T))


def thinned(points: Rows, count: int) -> Rows:
    """At most `count` of the rows, the same ones at every call."""
    if len(points) <= count:
        return points
    return points[np.random.default_rng(0).choice(len(points), count, replace=False)]


def bulk(points: Array) -> Array:
    """The points, less any that are far from the bulk of them."""
    distances = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    return points[distances <= 1.7 * np.quantile(distances, 0.8)]


def _descend(points: Array, ideal: Ideal, pose: Pose) -> Pose:
    for turn in range(40):
        moved = pose.move(points)
        foot, offsets = ideal.offsets(moved)
        # The scale shrinks from the bulk of the points to the best third of them.
        scale = 2 * np.quantile(np.abs(offsets), max(0.3, 0.8 - turn / 40)) + 1e-9 * ideal.diameter
        weights = (1 + (offsets / scale) ** 2) ** -2 * np.where(ideal.covers(foot, 0.02), 1, 0.01)
        damping = max(1e-8, 1e-2 * 0.5**turn)
        pose = pose.then(_step(moved, foot, offsets, weights, ideal, damping))
    return pose


def _step(
    points: Array, foot: Array, offsets: Array, weights: Array, ideal: Ideal, damping: float
) -> Pose:
    """A Gauss-Newton step. A shallow dish can nearly slide along itself, which damping stops."""
    normals, pivot = ideal.normals(points, foot), np.average(points, axis=0, weights=weights)
    radius = ideal.diameter / 2
    rates = np.hstack([normals, np.cross((points - pivot) / radius, normals)[:, :2]])
    weighted = rates.T * (weights / weights.sum())
    step = -np.linalg.solve(weighted @ rates + damping * np.eye(5), weighted @ offsets)
    return Pose.of(step[:3], step[3:] / radius, pivot)


def _misfit(points: Array, ideal: Ideal) -> float:
    foot, offsets = ideal.offsets(points)
    return float(np.quantile(np.where(ideal.covers(foot, 0.02), np.abs(offsets), 1e30), 0.3))
