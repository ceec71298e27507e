"""A pattern with no symmetry against a sidelobe envelope."""

from collections.abc import Sequence

import numpy as np

from generatrix.radiation.lobes import peaks
from generatrix.radiation.masks import Margin, Mask
from generatrix.radiation.mesh_pattern import MeshPattern
from generatrix.radiation.pattern import Cut
from generatrix.shaping.arrays import Array
from generatrix.shaping.problems import GeneratrixError, Notice
from generatrix.shaping.units import show_frequency


def cut_margin(pattern: MeshPattern, mask: Mask, phis: Sequence[float]) -> Margin:
    """The margin in the cuts at `phis` alone, with the mask centred on the beam."""
    size = pattern.antenna.main_diameter / pattern.wavelength
    x, y, z = pattern.pointing

    def compared(cut: Cut) -> tuple[Array, Array]:
        along = np.sin(cut.theta) * (x * np.cos(cut.phi) + y * np.sin(cut.phi))
        angles = np.arccos(np.clip(along + z * np.cos(cut.theta), -1, 1))
        return cut.co_dbi - mask.limit(angles, size), angles

    worst, samples, crests = (-np.inf, 0.0), [], []
    for cut in pattern.cuts(phis):
        excess, _ = compared(cut)
        samples.append(excess)
        crests.append(excess[peaks(cut.co_dbi)])
        # The worst point is within one step of a sample that is nearly the worst.
        around = cut.theta[np.argsort(excess)[-8:], None]
        around = around + (cut.theta[1] - cut.theta[0]) * np.linspace(-1, 1, 17)
        closely, angles = compared(pattern.cut(cut.phi, around.ravel()))
        worst = max(worst, (float(closely.max()), float(angles[np.argmax(closely)])))
    if not np.isfinite(worst[0]):
        raise GeneratrixError(f"{mask.title} binds at no angle for a dish {size:.3g} λ across")

    peaks_over, angles_over = (
        float(np.mean(values > 0)) if len(values := joined[np.isfinite(joined)]) else 0.0
        for joined in (np.concatenate(crests), np.concatenate(samples))
    )
    notices = []
    if worst[0] > 0:
        message = (
            f"at {show_frequency(pattern.frequency)} the cuts are {worst[0]:.2f} dB over "
            f"{mask.title} at {np.degrees(worst[1]):.2f}°: if the design itself meets the mask, "
            "reset the panels that the deviation map shows, or use thinner struts"
        )
        notices.append(Notice("mask-exceeded", message))
    return Margin(mask.title, -worst[0], worst[1], peaks_over, angles_over, tuple(notices))
