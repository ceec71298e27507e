"""An outside solver on our exported mesh: bempp-cl against the built-in moment method.

    python -m venv peer && peer/bin/pip install bempp-cl
    python benchmarks/bempp_check.py --python peer/bin/python

It takes several minutes, and exits with 1 if the gains differ by more than 0.15 dB.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from generatrix.export.registry import run_formats
from generatrix.radiation import moment_method
from generatrix.shaping.feeds import RaisedCosineFeed
from generatrix.shaping.geometry import Family, Geometry
from generatrix.shaping.laws import UniformLaw
from generatrix.shaping.synthesis import synthesise
from generatrix.shaping.units import SPEED_OF_LIGHT

FREQUENCY, EXPONENT, ALLOWED_DB = 10e9, 16.0, 0.15
WAVELENGTH = SPEED_OF_LIGHT / FREQUENCY


def small_cassegrain():
    """A shaped Cassegrain 6 λ across."""
    sizes = WAVELENGTH * np.array([6.0, 1.8, 1.8])
    geometry = Geometry(Family.ADC, *sizes, np.radians(40), 3.5 * WAVELENGTH)
    feed = RaisedCosineFeed(EXPONENT, near_field=False)
    return synthesise(geometry, feed, FREQUENCY, law=UniformLaw())


def ours(antenna):
    """The gain in dBi at each degree of the E- and H-planes, and the seconds that it took."""
    started = time.perf_counter()
    planes = moment_method.solve(antenna).planes(np.radians(np.arange(181.0)))
    return 20 * np.log10(np.abs(planes)), time.perf_counter() - started


def theirs(antenna, python, edge):
    """What `bempp_peer.py` makes of the exported Gmsh file, with edges of `edge` wavelengths."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        written = run_formats(antenna, folder, ["gmsh"], {"gmsh": {"mesh_size": edge * WAVELENGTH}})
        if written.failures:
            sys.exit(f"The mesh was not written: {written.failures['gmsh']}")
        script, result = Path(__file__).with_name("bempp_peer.py"), folder / "result.json"
        arguments = [python, script, folder / "antenna.msh", WAVELENGTH, EXPONENT, result]
        if subprocess.run([str(word) for word in arguments], stdout=subprocess.DEVNULL).returncode:
            sys.exit(
                f"bempp-cl did not run: give --python an interpreter that has it, not {python}"
            )
        return json.loads(result.read_text()), written.facts["gmsh"]["triangles"]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--python", default=sys.executable, help="an interpreter with bempp-cl")
    parser.add_argument("--edge", type=float, default=1 / 6, help="mesh size, in wavelengths")
    options = parser.parse_args()

    antenna = small_cassegrain()
    own, seconds = min((ours(antenna) for _ in range(4)), key=lambda run: run[1])
    peer, triangles = theirs(antenna, options.python, options.edge)
    levels = np.array(peer["dbi"])
    difference = levels[0, 0] - own[0, 0]
    in_beam = np.abs(levels - own)[np.logical_and.accumulate(own > own[0, 0] - 10, axis=1)].max()
    anywhere = 20 * np.log10(np.abs(10 ** (levels / 20) - 10 ** (own / 20)).max()) - own[0, 0]
    print(f"Generatrix: {own[0, 0]:.3f} dBi in {seconds:.4f} s")
    print(
        f"bempp-cl {peer['version']}: {levels[0, 0]:.3f} dBi in {peer['seconds']:.1f} s, "
        f"with {triangles} triangles and {peer['unknowns']} unknowns"
    )
    print(f"Difference on the axis: {difference:+.3f} dB (allowed: {ALLOWED_DB})")
    print(f"Greatest difference in the top 10 dB of the beam: {in_beam:.3f} dB")
    print(f"Greatest difference in field, anywhere: {anywhere:.1f} dB from the peak")
    print(f"Time, bempp-cl over Generatrix: {peer['seconds'] / seconds:.0f}")
    return int(abs(difference) > ALLOWED_DB)


if __name__ == "__main__":
    sys.exit(main())
