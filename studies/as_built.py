"""What an antenna does with the reflectors that it really has, and what that costs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from time import perf_counter

import numpy as np

from generatrix.meshing.pose import Pose
from generatrix.meshing.rounding import facet_sag, rounded
from generatrix.meshing.surface import Surface
from generatrix.radiation import mesh_optics, physical_optics
from generatrix.radiation.mesh_pattern import MeshPattern
from generatrix.radiation.mesh_sampling import Patches, sample_revolved
from generatrix.radiation.pattern import Pattern
from generatrix.radiation.struts import Struts
from generatrix.shaping.antenna import Antenna
from generatrix.shaping.arrays import Array
from generatrix.shaping.problems import Notice
from generatrix.shaping.progress import Progress, silent
from generatrix.shaping.units import SPEED_OF_LIGHT, show_frequency, show_length
from generatrix.studies.as_built_paths import RayTable, ruze_loss_db
from generatrix.studies.as_built_reflector import Reflector

# A loss in dB that is worth a warning.
_NOTABLE = 0.03
# With more points than this, the move that the rays give is confirmed by waves but not improved.
_MOST_POLISHED = 1_500_000


@dataclass(frozen=True)
class SubreflectorMove:
    """A `tilt` about the vertex (radians about x and y), a `shift` in metres, and what they give."""

    shift: tuple[float, ...]
    tilt: tuple[float, ...]
    gain_dbi: float
    recovered_db: float
    pointing_error_deg: float


@dataclass(frozen=True, eq=False)
class AsBuilt:
    """The `pattern` of the real antenna beside the `ideal` one's, which has no struts.

    Losses are positive. `half_paths` holds each reflector's weighted RMS half-path error in
    metres, and `seconds` the time of the chain, the figures and the default cuts.
    """

    pattern: MeshPattern = field(repr=False)
    ideal: Pattern = field(repr=False)
    reflectors: Mapping[str, Reflector] = field(repr=False)
    half_paths: Mapping[str, float]
    struts: Struts | None
    strut_loss_db: float | None
    faceting_loss_db: float | None
    sub_move: SubreflectorMove | None
    seconds: float
    notices: tuple[Notice, ...] = field(repr=False)

    @property
    def gain_dbi(self) -> float:
        """The gain at the beam's peak."""
        return self.pattern.gain_dbi

    @property
    def directivity_dbi(self) -> float:
        """The gain, referred to the power that the ideal antenna radiates."""
        return self.gain_dbi + self.ideal.directivity_dbi - self.ideal.gain_dbi

    @property
    def loss_db(self) -> float:
        """The whole loss against the ideal antenna, after pointing at the peak."""
        return self.ideal.gain_dbi - self.gain_dbi

    @property
    def ruze_loss_db(self) -> float:
        """Ruze's estimate of the surfaces' loss, taking their errors as independent."""
        return sum(ruze_loss_db(rms, self.pattern.wavelength) for rms in self.half_paths.values())


def assess(
    antenna: Antenna,
    reflectors: Mapping[str, Reflector],
    *,
    struts: Struts | None = None,
    feed_pose: Pose | None = None,
    frequency: float | None = None,
    accuracy: float = 1.0,
    progress: Progress = silent,
) -> AsBuilt:
    """Physical optics with `reflectors` ("main", "sub", either or neither) in the design's place."""
    started = perf_counter()
    wavelength = SPEED_OF_LIGHT / (frequency or antenna.frequency)
    chain = partial(
        mesh_optics.solve, antenna, struts=struts, frequency=frequency, accuracy=accuracy
    )
    solve = partial(chain, feed_pose=feed_pose)
    patches = {name: built.patches(wavelength, accuracy) for name, built in reflectors.items()}
    main, sub = patches.get("main"), patches.get("sub")
    pattern = solve(main, sub, progress=progress)
    progress("Pattern", 0.0)
    _ = pattern.first_sidelobe_db, pattern.cross_polar_db
    seconds = perf_counter() - started

    ideal = physical_optics.solve(antenna, frequency)
    disturbed = bool(reflectors) or feed_pose is not None
    strut_loss = None
    if struts is not None:
        strut_loss = ideal.gain_dbi - (chain() if disturbed else pattern).gain_dbi

    progress("Faceting", 0.0)
    curved = _curved(reflectors, wavelength)
    faceting = solve(**{**patches, **curved}).gain_dbi - pattern.gain_dbi if curved else None

    rays = RayTable.of(antenna) if disturbed else None
    paths = {name: rays.on(built) for name, built in reflectors.items()} if rays else {}
    move = None
    if rays is not None:
        progress("Subreflector move", 0.0)
        others = [paths["main"]] if "main" in paths else []
        others += [rays.of_feed(feed_pose.shift)] if feed_pose else []
        sub = sub or sample_revolved(antenna.sub, -1, wavelength, accuracy)
        start = rays.best_move(others, paths.get("sub"), wavelength)
        move = _confirmed_move(partial(solve, main), sub, start, pattern)

    notices = [notice for built in reflectors.values() for notice in built.notices]
    notices += [*ideal.notices, *pattern.notices, *(struts.notices(wavelength) if struts else ())]
    notices += _faceting_notices(faceting, [reflectors[name] for name in curved], pattern)
    notices += _scatter_notices(reflectors, pattern)
    half_paths = {name: errors.rms for name, errors in paths.items()}
    losses = strut_loss, faceting
    return AsBuilt(
        pattern, ideal, reflectors, half_paths, struts, *losses, move, seconds, (*notices,)
    )


def _curved(reflectors: Mapping[str, Reflector], wavelength: float) -> dict[str, Surface]:
    """The meshes whose flat facets could matter, with the design's curvature put back."""
    return {
        name: rounded(built.shape, built.site.ideal)
        for name, built in reflectors.items()
        if isinstance(built.shape, Surface)
        and not built.shape.curved
        and facet_sag(built.shape, built.site.ideal) > wavelength / 2000
    }


def _confirmed_move(
    solve: Callable[[Patches], MeshPattern], sub: Patches, start: Array, before: MeshPattern
) -> SubreflectorMove:
    """The best that waves find from the rays' move: along the axis, and in its sideways size."""
    antenna, wavelength = before.antenna, before.wavelength
    tried = [(np.zeros(5), before.gain_dbi, before.pointing_error_deg)]

    def gain(move: Array) -> float:
        pose = Pose.of(move[:3], move[3:], (0, 0, antenna.vertex_distance))
        pattern = solve(sub.moved(pose))
        tried.append((move, pattern.gain_dbi, pattern.pointing_error_deg))
        return pattern.gain_dbi

    level = gain(start)
    # A flat top is defocused on purpose, and its gain is not the thing to raise.
    flat_top = hasattr(antenna.intent and antenna.intent.law, "half_width")
    if flat_top:
        del tried[0]
    elif len(before.currents["main"].points) <= _MOST_POLISHED:
        steps = [np.array([0, 0, wavelength / 10, 0, 0])]
        if np.abs(start * (1, 1, 0, *2 * [antenna.sub.outer_radius])).max() > wavelength / 50:
            steps.append(start * (1, 1, 0, 1, 1) / 3)
        best = start
        for step in steps:
            below, above = gain(start - step), gain(start + step)
            if (bend := 2 * level - below - above) > 0:
                best = best + step * np.clip((above - below) / (2 * bend), -3, 3)
        gain(best)
    move, after, pointing = max(tried, key=lambda trial: trial[1])
    shift, tilt = tuple(move[:3].tolist()), tuple(move[3:].tolist())
    return SubreflectorMove(shift, tilt, after, after - before.gain_dbi, pointing)


def _faceting_notices(
    loss: float | None, faceted: list[Reflector], pattern: MeshPattern
) -> list[Notice]:
    if loss is None or abs(loss) <= _NOTABLE:
        return []
    labels = " and ".join(dict.fromkeys(built.label for built in faceted))
    effect = f"cost {loss:.2f} dB" if loss > 0 else f"add {-loss:.2f} dB"
    message = (
        f"at {show_frequency(pattern.frequency)} the flat facets of {labels} themselves {effect} "
        "of gain: unless the metal has those facets, add --smooth, or use a finer mesh or curved "
        "(6-node) triangles"
    )
    return [Notice("faceting", message)]


def _scatter_notices(reflectors: Mapping[str, Reflector], pattern: MeshPattern) -> list[Notice]:
    return [
        Notice(
            "point-scatter",
            f"the points of {built.label} scatter by {show_length(built.scatter)} RMS about the "
            "smooth surface that was analysed. If that is roughness and not the scanner's noise, "
            f"it costs up to {loss:.2f} dB more at {show_frequency(pattern.frequency)}: compare it "
            "with the scanner's accuracy, or scan more densely",
        )
        for built in reflectors.values()
        if built.scatter and (loss := ruze_loss_db(built.scatter, pattern.wavelength)) > _NOTABLE
    ]
