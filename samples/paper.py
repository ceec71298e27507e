"""Redraw the comparisons of Faria and Moreira (2020), and print their gains beside ours.

    python samples/paper.py [-o FOLDER]

The paper is "New technique for shaping axisymmetric dual-reflector antennas using conic sections
to control aperture illumination", doi 10.1049/iet-map.2020.0156. docs/validation.md explains the
differences.
"""

import argparse
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.special import j0

from generatrix.radiation import moment_method, physical_optics
from generatrix.report.content import LineChart, Series
from generatrix.report.figures import save_figure
from generatrix.shaping.feeds import RaisedCosineFeed
from generatrix.shaping.flat_top import FlatTopLaw
from generatrix.shaping.geometry import Family, Geometry
from generatrix.shaping.laws import TaperLaw, UniformLaw
from generatrix.shaping.synthesis import synthesise
from generatrix.shaping.units import SPEED_OF_LIGHT

# Frequency; family; D_M, D_S, D_B and ℓ0 in wavelengths; θ_E in degrees; the feed's exponent.
CASSEGRAIN = (5e9, Family.ADC, (100, 10, 10, 50), 30, 83)
RING_FOCUS = (14.7e9, Family.ADE, (20, 3.23, 3.23, 10.32), 45, 23.5)
FLAT_TOP = FlatTopLaw(np.radians(1.8), ripple_db=0.5, sidelobes_db=-23)

# For each case: its start, its law, the degrees to draw, and the gains that the paper prints.
CASES = {
    1: (CASSEGRAIN, UniformLaw(), 5, {"classical": 47.8, "shaped": 49.2}),
    2: (RING_FOCUS, TaperLaw(edge=0.6), 25, {"classical": 34.0, "shaped": 34.4}),
}


def design(start, **options):
    """An antenna with the feed in its far-field form, which is what reproduces the paper."""
    frequency, family, sizes, edge_angle, exponent = start
    main, sub, blockage, path = np.array(sizes) * SPEED_OF_LIGHT / frequency
    geometry = Geometry(family, main, sub, blockage, np.radians(edge_angle), path)
    return synthesise(geometry, RaisedCosineFeed(exponent, near_field=False), frequency, **options)


def with_near_field(antenna):
    return replace(antenna, feed=replace(antenna.feed, near_field=True))


def curve_charts(case, antennas):
    for part, title in (("main", "main reflector"), ("sub", "subreflector")):
        series = [
            Series(*getattr(antenna, part).sample(300).T / antenna.wavelength, name)
            for name, antenna in antennas.items()
        ]
        yield LineChart(f"Case {case}: {title}", "ρ, λ", "z, λ", series, equal_axes=True)


def pattern_chart(title, patterns, reach, more=()):
    """Co- and cross-polar gain in the 45° plane, out to `reach` degrees."""
    degrees = np.linspace(0, reach, 1801)
    series = []
    for colour, (name, pattern) in enumerate(patterns.items()):
        cut = pattern.cut(np.pi / 4, np.radians(degrees))
        series.append(Series(degrees, cut.co_dbi, name, colour=colour))
        series.append(Series(degrees, cut.cross_dbi, f"{name}, cross-polar", "dashed", colour))
    top = max(pattern.gain_dbi for pattern in patterns.values()) + 3
    depth = 80 if reach > 30 else 60
    labels = ("θ in the 45° plane, degrees", "Gain, dBi")
    return LineChart(title, *labels, [*series, *more], (0, reach), (top - depth, top))


def compare(case):
    """Print a case's rows of the table, and return its charts."""
    start, law, reach, printed = CASES[case]
    antennas = {"classical": design(start, method="classical"), "shaped": design(start, law=law)}
    patterns = {name: moment_method.solve(antenna) for name, antenna in antennas.items()}
    for name, antenna in antennas.items():
        models = (antenna, with_near_field(antenna))
        far, near = patterns[name], moment_method.solve(models[1])
        optical = [physical_optics.solve(model).gain_dbi for model in models]
        print(
            f"{case} {name:<11}{printed[name]:6.1f}{far.gain_dbi:10.2f}{far.power_ratio:7.3f}"
            f"{near.gain_dbi:10.2f}{near.power_ratio:7.3f}{optical[0]:11.2f}{optical[1]:12.2f}"
        )
    return [
        *curve_charts(case, antennas),
        pattern_chart(f"Case {case}: the main beam", patterns, reach),
        pattern_chart(f"Case {case}: the whole sphere", patterns, 180),
    ]


def aperture_gain(antenna, theta):
    """Gain in dBi of the law itself, as a field over the aperture with no reflectors."""
    law, wavenumber = antenna.intent.illumination, 2 * np.pi / antenna.wavelength
    field = law.amplitude * np.exp(1j * law.phase)
    rings = j0(wavenumber * np.outer(np.sin(theta), law.radius)) * field * law.radius
    power = np.trapezoid(law.amplitude**2 * law.radius, law.radius)
    return 10 * np.log10(2 * wavenumber**2 * np.abs(np.trapezoid(rings, law.radius)) ** 2 / power)


def print_tops(degrees, ideal, patterns):
    """How flat and how wide the law's own beam is, and the solved ones."""
    inside = np.radians(degrees) <= FLAT_TOP.half_width
    mean, rising = ideal[inside].mean(), np.append(np.diff(ideal) > 0, False)
    sidelobes = ideal[np.logical_or.accumulate(rising & (ideal < mean - 10))].max() - mean
    rows = {"the law alone": (ideal, mean, np.ptp(ideal[inside]), sidelobes)}
    for name, pattern in patterns.items():
        top, levels = pattern.flat_top, pattern.cut(np.pi / 4, np.radians(degrees)).co_dbi
        rows[name] = (levels, top.mean_dbi, top.ripple_db, top.sidelobes_db)
    print(f"\nCase 3: {FLAT_TOP}")
    print("                      mean,    ripple, sidelobes,   full width, deg, at")
    print("                        dBi         dB         dB      -3 dB     -10 dB")
    for name, (levels, *figures) in rows.items():
        widths = [2 * degrees[levels > figures[0] - drop][-1] for drop in (3, 10)]
        print(f"{name:<18}" + "".join(f"{value:11.2f}" for value in (*figures, *widths))[2:])


def flat_top():
    """Print case 3's figures, and return its charts."""
    antenna = design(CASSEGRAIN, law=FLAT_TOP, sections=400)
    far, near = (
        {f"{ghz} GHz, {name}": moment_method.solve(model, ghz * 1e9) for ghz in (4, 5)}
        for name, model in (("far field", antenna), ("near field", with_near_field(antenna)))
    )
    degrees = np.linspace(0, 10, 2001)
    ideal = aperture_gain(antenna, np.radians(degrees))
    print_tops(degrees, ideal, near | far)

    law = antenna.intent.illumination
    radius, amplitude = law.radius / antenna.wavelength, law.amplitude / law.amplitude.max()
    phase = Series(radius, np.degrees(law.phase))
    alone = Series(degrees, ideal, "the law alone, 5 GHz", "faint", 2)
    antennas = {"classical": design(CASSEGRAIN, method="classical"), "shaped": antenna}
    return [
        LineChart("Case 3: the law's amplitude", "ρ, λ", "Field", [Series(radius, amplitude)]),
        LineChart("Case 3: the law's phase", "ρ, λ", "Degrees", [phase]),
        *curve_charts(3, antennas),
        pattern_chart("Case 3: the feed's near field", near, 10, [alone]),
        pattern_chart("Case 3: the feed's far-field form", far, 10, [alone]),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("-o", "--out", type=Path, default=Path("out/paper"), help="for the figures")
    folder = parser.parse_args().out
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"cannot make the folder {folder} ({error.strerror}): give another with -o")

    print("Gain, dBi             MoM, far field  MoM, near field        PO,         PO,")
    print("              paper      gain  power      gain  power  far field  near field")
    figures = {1: compare(1), 2: compare(2), 3: flat_top()}
    print()
    for case, charts in figures.items():
        path = folder / f"case{case}.png"
        save_figure(charts, path, columns=2)
        print(f"Wrote {path}")


if __name__ == "__main__":
    main()
