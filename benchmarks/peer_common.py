"""What the scripts of the physical-optics peers share. It runs in their interpreters.

Lengths are in wavelengths. A peer is spared the subreflector's shadow and the feed's own field:
it goes from the feed to the subreflector, to the main reflector, to one cut of 361 points.
"""

import json
import time

import numpy as np

WAVENUMBER = 2 * np.pi
IMPEDANCE = 376.730313668
CUT = np.radians(np.linspace(-5, 5, 361))
ACCURACY_DB = 0.03


def feed_magnetic_field(points, exponent):
    """ηH of an x-polarised raised-cosine feed in its far-field form; the last axis is x, y, z."""
    distance = np.linalg.norm(points, axis=-1, keepdims=True)
    x, y, z = np.moveaxis(points / distance, -1, 0)
    direction = np.stack([-x * y / (1 + z), 1 - y * y / (1 + z), -y], axis=-1)
    pattern = np.sqrt(exponent + 1) * ((1 + z[..., None]) / 2) ** (exponent / 2)
    return pattern * direction * np.exp(-1j * WAVENUMBER * distance) / distance


def report_coarsest(samplings, reference_dbi):
    """Time the first sampling that is accurate enough, or else the last, and print the result.

    `samplings` yields a description, and a function that gives the cut's |rE|².
    """
    for description, work in samplings:  # noqa: B007
        gain = 10 * np.log10(work().max())
        if abs(gain - reference_dbi) <= ACCURACY_DB:
            break
    times = []
    while len(times) < 3 and sum(times) < 5:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    print(json.dumps({"seconds": min(times), "gain_dbi": float(gain), "note": description}))
