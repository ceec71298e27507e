"""The four families, and the sizes that fix a design."""

from dataclasses import dataclass
from enum import StrEnum


class Family(StrEnum):
    """Axis-displaced Cassegrain, ellipse (ring focus), Gregorian and hyperbola."""

    ADC = "ADC"
    ADE = "ADE"
    ADG = "ADG"
    ADH = "ADH"

    @property
    def crosses_axis(self) -> bool:
        """Whether rays cross the axis between the two reflectors."""
        return self in (Family.ADG, Family.ADH)

    @property
    def inverts(self) -> bool:
        """Whether the feed's axial ray lands on the outer rim."""
        return self in (Family.ADE, Family.ADH)


@dataclass(frozen=True)
class Geometry:
    """The sizes of a design, in metres and radians.

    `main_diameter` (D_M) and `blockage_diameter` (D_B) bound the lit aperture. `sub_diameter`
    (D_S) is the classical design's. `edge_angle` (θ_E) is the half-angle of the subreflector
    from the feed, and `path_length` (ℓ0) a ray's length from the feed to the plane z = 0.
    Without a `hole_diameter` the metal ends where the rays do. Without a `vertex_distance`
    (V_S) a shaped design takes the classical one's.
    """

    family: Family
    main_diameter: float
    sub_diameter: float
    blockage_diameter: float
    edge_angle: float
    path_length: float
    hole_diameter: float | None = None
    vertex_distance: float | None = None
