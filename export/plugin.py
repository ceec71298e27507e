"""What a format is, built in or from another package, and what it is handed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol

from generatrix.shaping.antenna import Antenna
from generatrix.shaping.problems import Notice

if TYPE_CHECKING:
    from generatrix.export.fabrication import Fabrication
    from generatrix.radiation.pattern import Pattern

Kind = Literal["length", "angle", "number", "integer", "flag", "text", "choice"]


@dataclass(frozen=True)
class Option:
    """A setting of a format. Lengths and angles reach `write` in metres and radians."""

    name: str
    kind: Kind
    default: Any
    summary: str
    choices: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Job:
    """One format's work. It writes into a scratch folder, which is kept only if it succeeds.

    `options` holds every option that the format declares. `patterns` holds the solved patterns,
    if there are any. What the format puts into `facts` and `notices` reaches the summary.
    """

    antenna: Antenna
    folder: Path
    options: Mapping[str, Any]
    fabrication: "Fabrication"
    patterns: Sequence["Pattern"] = ()
    purposes: dict[str, str] = field(default_factory=dict)
    facts: dict[str, Any] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)

    def file(self, name: str, purpose: str = "") -> Path:
        """Where to write the file `name`, which may lie in a subfolder, and what it is for."""
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        self.purposes[name] = purpose
        return path


class Format(Protocol):
    """A way to write an antenna. Register one under the entry-point group `generatrix.formats`."""

    @property
    def name(self) -> str:
        """What the user types after `-f`."""

    @property
    def summary(self) -> str:
        """One line for `generatrix formats`."""

    @property
    def options(self) -> Sequence[Option]:
        """The settings that `write` reads."""

    def write(self, job: Job) -> None:
        """Write the files."""
