"""What a refinement found, and what its user should be warned of."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from generatrix.radiation.pattern import Pattern
from generatrix.shaping.antenna import Antenna
from generatrix.shaping.arrays import Array
from generatrix.shaping.problems import Notice
from generatrix.shaping.units import show_frequency
from generatrix.studies.refine_request import Request, Solver

Figures = Mapping[str, float]

_NARROW_BAND_DB = 0.3


@dataclass(frozen=True, eq=False)
class Refinement:
    """The refined `antenna`, and how it compares with the `start`.

    `before` and `after` are the patterns at the request's frequencies, by the solver
    `confirmed_by`; `method` did the search. The sweeps hold `Request.figures` at those
    frequencies, between them and to 2 % beyond. `history` is the search's cost at each step, in
    dB, and `improvement_db` its confirmed fall.
    """

    antenna: Antenna = field(repr=False)
    start: Antenna = field(repr=False)
    request: Request = field(repr=False)
    method: Solver
    confirmed_by: Solver
    started_from: str
    before: tuple[Pattern, ...] = field(repr=False)
    after: tuple[Pattern, ...] = field(repr=False)
    sweep_before: tuple[Figures, ...] = field(repr=False)
    sweep_after: tuple[Figures, ...] = field(repr=False)
    sweep_method: Solver = field(repr=False)
    history: tuple[float, ...] = field(repr=False)
    improvement_db: float
    modes: int
    limits_reached: tuple[str, ...]
    interrupted: bool
    seconds: float

    @cached_property
    def figures_before(self) -> list[Figures]:
        """`Request.figures` of each of `before`."""
        return [self.request.figures(pattern) for pattern in self.before]

    @cached_property
    def figures_after(self) -> list[Figures]:
        """`Request.figures` of each of `after`."""
        return [self.request.figures(pattern) for pattern in self.after]

    def moves(self, reflector: str) -> tuple[Array, Array]:
        """Radii along "main" or "sub", and the metal's distance there from the start's, towards +z."""
        points = getattr(self.antenna, reflector).sample(400)
        return points[:, 0], getattr(self.start, reflector).project(points)[1]

    @property
    def notices(self) -> list[Notice]:
        """What fell short."""
        return [*self._about_the_run(), *self._about_the_goal()]

    def _about_the_run(self) -> Iterator[Notice]:
        if self.interrupted:
            yield Notice(
                "refinement-interrupted",
                f"the search was interrupted after {max(len(self.history) - 1, 0)} steps, and this "
                "is its best shape: refine the saved antenna to go on from there",
            )
        if self.antenna is self.start:
            yield Notice(
                "not-improved",
                "no shape within the limits was confirmed as better by 0.01 dB, so the curves are "
                "unchanged: ease a limit, or give more steps"
                + (", or use --method mom" if self.method != self.confirmed_by else ""),
            )
        if self.improvement_db < 0:
            yield Notice(
                "limits-cost",
                "the start breaks a limit that was given, and the best shape within the limits is "
                f"{-self.improvement_db:.2f} dB worse than it: ease the limit if you can",
            )

    def _about_the_goal(self) -> Iterator[Notice]:
        request, band = self.request, self.request.band(self.start)
        inside = [row for row in self.sweep_after if band[0] <= row["frequency_hz"] <= band[-1]]
        rows = [*self.figures_after, *(inside if self.sweep_method == self.confirmed_by else ())]
        # For each figure: what was asked, the sign of a shortfall, its name and its remedy.
        asked = {
            "mask_margin_db": (
                request.margin_db,
                -1,
                "the margin against the mask",
                "start from a more tapered aperture law or feed, or give the band more points",
            ),
            "ripple_db": (getattr(request.goal, "ripple_db", 0), 1, "the ripple", _EASE),
            "sidelobes_db": (
                getattr(request.goal, "sidelobes_db", 0),
                1,
                "the sidelobe level",
                _EASE,
            ),
            "excess_db": (0.0, 1, "the excess over the pattern's low parts", _EASE),
        }
        for key, (wanted, sign, words, remedy) in asked.items():
            worst = max(rows, key=lambda row: sign * row.get(key, 0.0))
            if key in worst and sign * (worst[key] - wanted) > 0.005:
                yield Notice(
                    "goal-not-met",
                    f"at {show_frequency(worst['frequency_hz'])} {words} is {worst[key]:.2f} dB "
                    f"after refinement, where {wanted:g} dB was asked for: {remedy}",
                )
        if (loss := self._off_tune_loss()) > _NARROW_BAND_DB:
            yield Notice(
                "narrow-band",
                f"within 2 % of the frequency the refined antenna's efficiency falls by {loss:.2f} "
                "dB, so the shape leans on a resonance: refine it over the band that you need",
            )

    def _off_tune_loss(self) -> float:
        band = self.request.band(self.start)
        # A shaped beam's level follows its width, not the aperture's size.
        key = "mean_dbi" if "mean_dbi" in self.sweep_after[0] else "counted_dbi"
        frequency, level = np.array([(r["frequency_hz"], r[key]) for r in self.sweep_after]).T
        level -= 20 * np.log10(frequency) * (key == "counted_dbi")
        return float(level[np.isin(frequency, band)].min() - level.min())


_EASE = "ask for less, widen the skirt, or give more steps or modes"
