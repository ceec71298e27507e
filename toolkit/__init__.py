"""Shape, build and prove axisymmetric dual-reflector antennas.

    import generatrix as gx

    antenna = gx.shape(gx.load("samples/cassegrain.toml"))
    print(gx.analyse(antenna, method="mom").gain_dbi)
    gx.write(antenna, "out", formats=["step", "gmsh"])

The names in `__all__` are the public interface. Lengths are in metres, frequencies in hertz and
angles in radians.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from generatrix.shaping.display import Displayed
from generatrix.version import __version__ as __version__

if TYPE_CHECKING:
    from generatrix.analysis import analyse, margin, noise, sweep
    from generatrix.checking import check
    from generatrix.design.model import Design, shape
    from generatrix.design.source import load, save
    from generatrix.export.plugin import Format, Job, Option, SimpleFormat
    from generatrix.plotting import plot
    from generatrix.radiation.pattern import Pattern
    from generatrix.readers.feed import read_feed
    from generatrix.refining import refine
    from generatrix.shaping.antenna import Antenna
    from generatrix.shaping.curve import Generatrix
    from generatrix.shaping.feeds import (
        CallableFeed,
        CosineFeed,
        GaussianFeed,
        Horn,
        RaisedCosineFeed,
        TabulatedFeed,
    )
    from generatrix.shaping.flat_top import FlatTopLaw
    from generatrix.shaping.geometry import Family, Geometry
    from generatrix.shaping.laws import CallableLaw, TabulatedLaw, TaperLaw, UniformLaw
    from generatrix.shaping.problems import DesignError, GeneratrixError, Notice
    from generatrix.studies.refine_result import Refinement
    from generatrix.studies.tolerance_result import Study
    from generatrix.surfaces import analyse_surfaces
    from generatrix.tolerances import tolerance
    from generatrix.writing import write

__all__ = [
    "Antenna",
    "CallableFeed",
    "CallableLaw",
    "CosineFeed",
    "Design",
    "DesignError",
    "Family",
    "FlatTopLaw",
    "Format",
    "GaussianFeed",
    "Generatrix",
    "GeneratrixError",
    "Geometry",
    "Horn",
    "Job",
    "Notice",
    "Option",
    "Pattern",
    "RaisedCosineFeed",
    "Refinement",
    "SimpleFormat",
    "Study",
    "TabulatedFeed",
    "TabulatedLaw",
    "TaperLaw",
    "UniformLaw",
    "analyse",
    "analyse_surfaces",
    "check",
    "load",
    "margin",
    "noise",
    "plot",
    "read_feed",
    "refine",
    "save",
    "shape",
    "sweep",
    "tolerance",
    "write",
]

# Each name is imported when it is first used, so that the command line starts at once.
_HOMES = {
    "analysis": "analyse margin noise sweep",
    "checking": "check",
    "design.model": "Design shape",
    "design.source": "load save",
    "export.plugin": "Format Job Option SimpleFormat",
    "plotting": "plot",
    "radiation.pattern": "Pattern",
    "readers.feed": "read_feed",
    "refining": "refine",
    "shaping.antenna": "Antenna",
    "shaping.curve": "Generatrix",
    "shaping.feeds": "CallableFeed CosineFeed GaussianFeed Horn RaisedCosineFeed TabulatedFeed",
    "shaping.flat_top": "FlatTopLaw",
    "shaping.geometry": "Family Geometry",
    "shaping.laws": "CallableLaw TabulatedLaw TaperLaw UniformLaw",
    "shaping.problems": "DesignError GeneratrixError Notice",
    "studies.refine_result": "Refinement",
    "studies.tolerance_result": "Study",
    "surfaces": "analyse_surfaces",
    "tolerances": "tolerance",
    "writing": "write",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"generatrix.{module}"), name)
    raise AttributeError(f"module 'generatrix' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


Displayed.renderer = lambda subject: import_module("generatrix.plotting").notebook_html(subject)
