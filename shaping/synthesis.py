"""From sizes, a feed and an aperture law to an antenna."""

from dataclasses import replace
from typing import Literal

import numpy as np

from generatrix.shaping.antenna import Antenna, Intent
from generatrix.shaping.aperture import Aperture, Plane, sample_law
from generatrix.shaping.arrays import Array, norm, unit
from generatrix.shaping.classical import (
    classical_illumination,
    classical_section,
    classical_vertex_distance,
    parabola_height,
)
from generatrix.shaping.conics import chain_conics
from generatrix.shaping.curve import Generatrix
from generatrix.shaping.feeds import Feed
from generatrix.shaping.fitting import DEFAULT_TOLERANCE, fit_error, fit_reflector
from generatrix.shaping.flat_top import FlatTopLaw
from generatrix.shaping.folds import FoldError, check_folds
from generatrix.shaping.geometry import Geometry, check_geometry
from generatrix.shaping.laws import Annulus, ApertureLaw, UniformLaw
from generatrix.shaping.problems import DesignError
from generatrix.shaping.sections import ConicSections
from generatrix.shaping.units import SPEED_OF_LIGHT, show_length
from generatrix.shaping.wavefront import encircled_power, fit_wavefront

MOST_SECTIONS = 1_000_000
_UNIFORM = UniformLaw()


def synthesise(
    geometry: Geometry,
    feed: Feed,
    frequency: float,
    law: ApertureLaw = _UNIFORM,
    method: Literal["conics", "parabolas", "classical"] = "conics",
    sections: int = 1000,
    plane: Plane = 0.0,
    tolerance: float | None = None,
) -> Antenna:
    """Shape both reflectors so that the feed gives the aperture its `law` on `plane`.

    The curves follow the sections within `tolerance` metres, by default λ/10000. The classical
    method has no freedom left for a law, and ignores it.
    """
    check_geometry(geometry, frequency)
    if not 1 <= sections <= MOST_SECTIONS:
        raise DesignError(
            f"shaping.sections is {sections}: give from 1 to {MOST_SECTIONS:,} (1000 is ample)"
        )
    wavelength = SPEED_OF_LIGHT / frequency
    tolerance = tolerance or DEFAULT_TOLERANCE * wavelength
    if method == "classical":
        chain, intent = _classical(geometry, feed, frequency)
    else:
        chain, intent = _shaped(geometry, feed, frequency, law, method, sections, plane)

    sub, main = chain.sample(_density(chain, tolerance))
    check_folds(sub, main, geometry.family, wavelength)
    main = main[::-1] if geometry.family.inverts else main
    return Antenna(
        main=_main_curve(main, geometry, tolerance, chain if method == "classical" else None),
        # The main reflector magnifies the subreflector's slope errors into amplitude errors.
        sub=fit_reflector(np.column_stack([np.abs(sub[:, 0]), sub[:, 1]]), tolerance / 10),
        feed=feed,
        frequency=frequency,
        family=geometry.family,
        method=method,
        intent=intent,
        sections=chain,
    )


def distance_from_sections(antenna: Antenna) -> float:
    """How far the curves stray from the conic sections that they were fitted to, in metres."""
    if antenna.sections is None:
        return 0.0
    sub, main = antenna.sections.sample(1000)
    main = main[main[:, 0] >= antenna.main.inner_radius]
    sub[:, 0] = np.abs(sub[:, 0])
    return max(fit_error(antenna.main, main), fit_error(antenna.sub, sub))


def _classical(geometry: Geometry, feed: Feed, frequency: float) -> tuple[ConicSections, Intent]:
    wavelength = SPEED_OF_LIGHT / frequency
    section = classical_section(geometry, wavelength)
    sub, main = section.sample(1000)
    check_folds(sub, main, geometry.family, wavelength)
    law = classical_illumination(sub, main, feed.power(np.abs(np.arctan2(*sub.T)), frequency))
    return section, Intent(geometry, law, law, np.zeros(len(law.radius)))


def _shaped(
    geometry: Geometry,
    feed: Feed,
    frequency: float,
    law: ApertureLaw,
    method: str,
    count: int,
    plane: Plane,
) -> tuple[ConicSections, Intent]:
    wavelength = SPEED_OF_LIGHT / frequency
    vertex = geometry.vertex_distance or classical_vertex_distance(geometry, wavelength)
    power = encircled_power(feed, frequency, geometry.edge_angle)
    if power.total < 1e-6:
        raise DesignError(
            f"only {power.total:.1g} of the feed's power meets the subreflector: point the feed's "
            "beam along +z, or raise geometry.edge_angle"
        )
    wavefront = fit_wavefront(feed, frequency, geometry.edge_angle, vertex)
    annulus = Annulus(geometry.blockage_diameter / 2, geometry.main_diameter / 2, wavelength)

    def attempt(law: ApertureLaw) -> tuple[ConicSections, Intent] | FoldError:
        folds = []
        for candidate in law.alternatives(annulus):
            intent = replace(sample_law(geometry, candidate, plane, wavelength), law=law)
            aperture, parabolas = Aperture(intent, wavelength), method == "parabolas"
            try:
                chain = chain_conics(geometry, aperture, power, wavefront, vertex, count, parabolas)
            except FoldError as fold:
                folds.append(fold)
            else:
                return chain, intent
        return folds[0]

    def works(other: ApertureLaw) -> bool:
        return not isinstance(attempt(other), FoldError)

    outcome = attempt(law)
    if not isinstance(outcome, FoldError):
        return outcome
    if isinstance(law, FlatTopLaw) and works(_UNIFORM):
        raise law.refusal(annulus, str(outcome).partition(",")[0], works)
    raise outcome


def _density(chain: ConicSections, tolerance: float) -> int:
    """Enough points that the fit has several in each span, even over few, wide sections."""
    spans = (np.ptp(chain.main_nodes[:, 0]) / tolerance) ** 0.25
    return int(max(1000, 12 * spans, 24 * len(chain) if len(chain) < 8 * spans else 0))


def _main_curve(
    points: Array, geometry: Geometry, tolerance: float, classical: ConicSections | None
) -> Generatrix:
    """The curve through points that run outwards, begun at the hole that was asked for."""
    lit_from = points[0, 0]
    hole = lit_from if geometry.hole_diameter is None else geometry.hole_diameter / 2
    if hole >= 0.95 * points[-1, 0]:
        raise DesignError(
            f"a hole {show_length(2 * hole)} across leaves nothing of a main reflector "
            f"{show_length(2 * points[-1, 0])} across: lower geometry.hole_diameter"
        )
    if hole < lit_from - 10 * tolerance:
        spacing = norm(points[-1] - points[0]) / 1000
        radius = np.linspace(hole, lit_from, 2 + min(int((lit_from - hole) / spacing), 2000))[:-1]
        if classical:
            heights = parabola_height(classical, radius)
        else:
            tangent = unit(points[np.argmax(norm(points - points[0]) > spacing)] - points[0])
            heights = points[0, 1] + (radius - lit_from) * tangent[1] / tangent[0]
        points = np.vstack([np.column_stack([radius, heights]), points])
    curve = fit_reflector(points, tolerance)
    return curve.trimmed(hole) if hole > curve.inner_radius + 10 * tolerance else curve
