"""Compute horn-10ghz.csv: `python samples/dual_mode_horn.py > samples/horn-10ghz.csv`.

The mouth of a dual-mode horn carries the TE11 and TM11 modes of a round waveguide, mixed so that
the E- and H-plane beams are alike, with the spherical phase of a short flare. It radiates as a
Huygens source. The model has no currents on the outside of the horn, so it is rough behind 90°.
"""

import numpy as np
from scipy.special import j0, j1, jn_zeros, jnp_zeros, jv, jvp

WAVENUMBER = 2 * np.pi * 10.368e9 / 299_792_458
RADIUS = 0.026
TM11_SHARE = 0.75  # Of the amount that would cancel the field at the rim.
FLARE = 0.075  # From the cone's apex to the mouth.
MOUTH = 0.060  # From the origin, which is the horn's flange.

HEADER = """\
# Dual-mode horn at 10.368 GHz. Computed from an aperture model by dual_mode_horn.py, not measured.
# The mouth is 52 mm across, at z = 60 mm. The phase refers to the flange, at z = 0.
theta_deg,e_db,e_phase_deg,h_db,h_phase_deg"""


def planes(theta):
    """The E- and H-plane fields, relative to that on the axis, which is the first angle."""
    nodes, weights = np.polynomial.legendre.leggauss(32)
    rho = RADIUS * (nodes + 1) / 2
    te_root, tm_root = jnp_zeros(1, 1)[0], jn_zeros(1, 1)[0]
    te, tm = te_root * rho / RADIUS, tm_root * rho / RADIUS
    mix = -TM11_SHARE * j1(te_root) / te_root / jvp(1, tm_root)
    radial, around = j1(te) / te + mix * jvp(1, tm), jvp(1, te) + mix * j1(tm) / tm
    weights = weights * rho * np.exp(-1j * WAVENUMBER * np.hypot(FLARE, rho))

    argument = WAVENUMBER * np.outer(np.sin(theta), rho)
    common = j0(argument) @ (weights * (radial + around))
    unequal = jv(2, argument) @ (weights * (radial - around))
    factor = (1 + np.cos(theta)) * np.exp(1j * WAVENUMBER * MOUTH * np.cos(theta))
    fields = np.array([common - unequal, common + unequal]) * factor
    return fields / fields[0, 0]


if __name__ == "__main__":
    print(HEADER)
    degrees = np.arange(181)
    for angle, *fields in zip(degrees, *planes(np.radians(degrees)), strict=True):
        cells = [
            f"{20 * np.log10(max(abs(field), 1e-5)):z.2f},{np.angle(field, deg=True):z.1f}"
            for field in fields
        ]
        print(angle, *cells, sep=",")
