"""A value that looks mistyped, with what was probably meant."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from ruinboard import wording
from ruinboard.wording import exactly
from ruinboard.workspace.workspace import Workspace

Setter = Callable[[float, Workspace], Workspace]

DECIMAL_POINT = "A point is a decimal point, so 500.000 is 500; and all amounts must be in one unit."


@dataclass(frozen=True)
class Correction:
    """`meant` is the likely value as the site shows it, and `remedy` what to write for it in a file."""

    meant: str
    remedy: str
    apply: Callable[[Workspace], Workspace]


@dataclass(frozen=True)
class Suspect:
    """`key` is the file's. `place` says whose it is, if not the scenario's, and `hint` is for whoever types a file."""

    key: str
    value: float | str
    doubt: str
    corrections: tuple[Correction, ...] = ()
    hint: str = ""
    place: str = ""

    @property
    def token(self) -> str:
        """What a confirmation records. It outlasts a line's name and position, but not the value."""
        return f"{self.key} = {self.value}" if isinstance(self.value, str) else f"{self.key} = {self.value:.10g}"

    @property
    def for_a_file(self) -> str:
        remedies = (f"For {each.meant}, {each.remedy}." for each in self.corrections)
        return " ".join(
            filter(None, (f"{self.key}{self.place and f' of {self.place}'}:", self.doubt, *remedies, self.hint))
        )


def correction(key: str, value: float, meant: str, sets: Setter) -> Correction:
    value = float(f"{value:.10g}")
    return Correction(meant, f"write {key} = {exactly(value).replace(',', '').replace('−', '-')}", partial(sets, value))


def in_another_unit(amount: float, usual: float) -> float:
    """The amount with as many thousands added or taken away as bring it nearest to a `usual` one, and at least one."""
    thousands = math.log(usual / amount, 1000)
    return amount * 1000.0 ** (max(round(thousands), 1) if thousands > 0 else min(round(thousands), -1))


def out_of_scale(
    key: str, title: str, amount: float, beside: str, usual: float, currency: str, sets: Setter, place: str = ""
) -> Suspect:
    """`beside` says what the amount is out of scale with."""
    likely = in_another_unit(amount, usual)
    doubt = f"{title}: {exactly(amount, currency)} is out of scale with {beside}."
    return Suspect(
        key, amount, doubt, (correction(key, likely, exactly(likely, currency), sets),), DECIMAL_POINT, place
    )


def as_fraction(
    key: str, title: str, share: float | None, least: float, sets: Setter, place: str = ""
) -> Iterator[Suspect]:
    """0.19 typed into a box for a percentage. A share that was worked out is seldom so round."""
    if share and abs(share) <= least and math.isclose(share, float(f"{share:.3g}")):
        meant = correction(key, 100 * share, wording.percent(100 * share), sets)
        yield Suspect(key, share, f"{title} is only {wording.percent(share)}.", (meant,), place=place)


def as_percentage(key: str, title: str, share: float, sets: Setter, place: str = "") -> Suspect:
    """30 written in a file for 30%."""
    meant = correction(key, share / 100, f"{exactly(share)}%", sets)
    return Suspect(key, share, f"{title} is {wording.percent(share)}.", (meant,), place=place)


def reinsurer_margin(key: str, whose: str, margin: float, usual: float, sets: Setter, place: str) -> Iterator[Suspect]:
    title = f"The reinsurer's margin{whose}"
    yield from as_fraction(key, title, margin, 0.0099, sets, place)
    if margin >= 5:
        yield as_percentage(key, title, margin, sets, place)
    elif margin <= -0.9:
        meant = correction(key, usual, f"a margin of {wording.percent(usual)}", sets)
        yield Suspect(
            key, margin, f"{title} is {wording.percent(margin)}, so the cover is free.", (meant,), place=place
        )
