"""The flags of `generatrix analyse` that break the symmetry: surfaces, struts and a moved feed."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from generatrix.cli.run import Run
    from generatrix.shaping.antenna import Antenna


def _option(name: str, metavar: str | None, words: str) -> Any:
    panel = "The antenna as built"
    return typer.Option(
        name, metavar=metavar, help=words, show_default=False, rich_help_panel=panel
    )


MainSurface = Annotated[
    Path | None,
    _option(
        "--main-surface",
        "FILE",
        "The main reflector as a mesh, a finite-element result or a point cloud.",
    ),
]
SubSurface = Annotated[Path | None, _option("--sub-surface", "FILE", "The subreflector, likewise.")]
Unit = Annotated[str | None, _option("--unit", "UNIT", "Of those files: um, mm, cm, m, in or ft.")]
Fit = Annotated[bool, _option("--fit", None, "First lay each surface on the design, rigidly.")]
SameFrame = Annotated[
    bool, _option("--same-frame", None, "Fit the main reflector, and move both surfaces alike.")
]
Smooth = Annotated[
    bool, _option("--smooth", None, "Take a mesh's nodes as points of a smooth, whole surface.")
]
Displacement = Annotated[
    str | None, _option("--displacement", "NAME|none", "The field to add to a mesh's nodes.")
]
StrutCount = Annotated[
    int | None, _option("--struts", "N", "Struts that cast shadows; 0 for none.")
]
StrutWidth = Annotated[str | None, _option("--strut-width", "LENGTH", 'Their width, as "50 mm".')]
StrutFoot = Annotated[
    str | None, _option("--strut-foot", "LENGTH", "The radius they stand at; else the rim.")
]
StrutAngle = Annotated[
    str | None, _option("--strut-angle", "ANGLE", 'The azimuth of the first, as "45 deg".')
]
FeedShift = Annotated[str | None, _option("--feed-shift", "'X Y Z UNIT'", 'As "0 0 2 mm".')]
FeedTilt = Annotated[
    str | None, _option("--feed-tilt", "'X Y UNIT'", 'About x and about y, as "0 1.5 deg".')
]


@dataclass(frozen=True)
class Request:
    """The flags, as they were given."""

    main_surface: Path | None = None
    sub_surface: Path | None = None
    unit: str | None = None
    fit: bool = False
    same_frame: bool = False
    smooth: bool = False
    displacement: str | None = None
    struts: int | None = None
    strut_width: str | None = None
    strut_foot: str | None = None
    strut_angle: str | None = None
    feed_shift: str | None = None
    feed_tilt: str | None = None

    def handled(self, run: "Run", antenna: "Antenna", flags: Mapping[str, Any]) -> bool:
        """Do the whole analysis, or return False if the antenna is still a body of revolution."""
        if self == Request() and "struts" not in antenna.notes.get("tables", {}):
            return False
        from generatrix.cli.surface_output import write_as_built

        return write_as_built(run, antenna, self, flags)
