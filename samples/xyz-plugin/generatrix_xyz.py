"""Evenly spread points on each reflecting face: the nominal for a laser scanner's software."""

import numpy as np

from generatrix import GeneratrixError, Job, Option, SimpleFormat

MOST_POINTS = 5_000_000
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def write(job: Job) -> None:
    """One file a reflector, with a line `x y z` in millimetres for each point."""
    antenna = job.antenna
    # A curve's normal points to +z, which is the main reflector's lit side and the sub's back.
    for name, curve, lit in (("main", antenna.main, 1), ("sub", antenna.sub, -1)):
        spacing = job.options["spacing"] or curve.outer_radius / 50
        lengths = np.linspace(0, curve.length, 1001)
        radii = curve.point(curve.parameter_at_length((lengths[1:] + lengths[:-1]) / 2))[:, 0]
        areas = np.append(0, np.cumsum(2 * np.pi * radii * np.diff(lengths)))
        count = int(areas[-1] / spacing**2) + 1
        if count > MOST_POINTS:
            least = 1e3 * np.sqrt(areas[-1] / MOST_POINTS)
            raise GeneratrixError(f"{name}.xyz is too large: keep spacing over {least:.3g} mm")

        # A sunflower's spiral gives each point an equal share of the area.
        index = np.arange(count)
        along = np.interp((index + 0.5) / count * areas[-1], areas, lengths)
        parameter, azimuth = curve.parameter_at_length(along), index * GOLDEN_ANGLE
        vectors = [1e3 * curve.point(parameter)]
        if job.options["normals"]:
            vectors.append(lit * curve.normal(parameter))
        columns = []
        for rho, z in (vector.T for vector in vectors):
            columns += [rho * np.cos(azimuth), rho * np.sin(azimuth), z]
        path = job.file(f"{name}.xyz", f"Nominal points of the {name} reflector, in mm")
        np.savetxt(path, np.column_stack(columns), fmt="%.6f")
        job.facts[f"{name}_points"] = count


XYZ = SimpleFormat(
    "xyz",
    "Point clouds of the reflecting faces, for a scanner's software",
    write,
    (
        Option("spacing", "length", None, "by default 1/100 of the diameter", sign="positive"),
        Option("normals", "flag", False, "add the normal on the lit side to each line"),
    ),
)
