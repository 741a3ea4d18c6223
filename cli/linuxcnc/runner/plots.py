"""Plots as inline SVG. report.py has their styles."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass

from .outcome import printable

Marks = Sequence[tuple[float, str]]


@dataclass
class Curve:
    points: list[tuple[float, float]]
    style: str


@dataclass
class Scale:
    """From values to pixels."""

    least: float
    most: float
    first: float
    last: float

    def __post_init__(self) -> None:
        if self.most - self.least < 1e-6:
            self.least, self.most = self.least - 0.001, self.most + 0.001

    def __call__(self, value: float) -> float:
        share = (value - self.least) / (self.most - self.least)
        return round(self.first + share * (self.last - self.first), 1)

    @property
    def per_pixel(self) -> float:
        return (self.most - self.least) / abs(self.last - self.first)

    def widen(self, per_pixel: float) -> None:
        middle, half = (self.least + self.most) / 2, per_pixel * abs(self.last - self.first) / 2
        self.least, self.most = middle - half, middle + half

    def ticks(self, pixels_apart: float) -> list[float]:
        """Multiples of 1, 2 or 5 times a power of ten."""
        wanted = self.per_pixel * pixels_apart
        power = 10 ** math.floor(math.log10(wanted))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= wanted)
        return [
            n * step for n in range(math.ceil(self.least / step), math.floor(self.most / step) + 1)
        ]


def _label(x: float, y: float, text: str, anchor: str, turned: bool = False) -> str:
    turn = f' transform="rotate(-90 {x} {y})"' if turned else ""
    return (
        f'<text x="{x}" y="{y}" text-anchor="{anchor}"{turn}>{html.escape(printable(text))}</text>'
    )


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<line class="{style}" x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>'


def _x_axis(x: Scale, top: float, bottom: float, title: str, marks: Marks) -> list[str]:
    parts = [_label((x.first + x.last) / 2, bottom + 32, title, "middle")]
    for tick in x.ticks(55):
        parts += [_line(x(tick), top, x(tick), bottom, "grid")]
        parts += [_label(x(tick), bottom + 15, f"{tick:.8g}", "middle")]
    ends = [x(time) for time, _ in marks[1:]] + [math.inf]
    for (time, name), end in zip(marks, ends):
        at = max(x(time), x.first)
        parts.append(_line(at, top, at, bottom, "stage"))
        if end - at > 7 * len(name) + 8:
            parts.append(_label(at + 3, top - 4, name, "start"))
    return parts


def _svg(width: float, height: float, title: str, parts: list[str]) -> str:
    label = html.escape(printable(title))
    return f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{label}">{"".join(parts)}</svg>'


@dataclass
class Plot:
    width: int
    height: int
    x_title: str
    y_title: str

    def svg(self, curves: list[Curve], square: bool = False, marks: Marks = ()) -> str:
        """With `square`, a unit is as long across as it is up."""
        xs = [x for curve in curves for x, _ in curve.points]
        ys = [y for curve in curves for _, y in curve.points]
        x = Scale(min(xs), max(xs), 76, self.width - 20)
        y = Scale(min(ys), max(ys), self.height - 40, 18)
        y.widen(1.1 * (max(x.per_pixel, y.per_pixel) if square else y.per_pixel))
        if square:
            x.widen(y.per_pixel)
        parts = _x_axis(x, y.last, y.first, self.x_title, marks)
        parts.append(_label(12, (y.first + y.last) / 2, self.y_title, "middle", turned=True))
        for tick in y.ticks(55 if square else 22):
            parts += [_line(x.first, y(tick), x.last, y(tick), "grid")]
            parts += [_label(x.first - 6, y(tick) + 4, f"{tick:.8g}", "end")]
        for curve in curves:
            points = " ".join(f"{x(a)},{y(b)}" for a, b in curve.points)
            parts.append(f'<polyline class="{curve.style}" points="{points}"/>')
        return _svg(self.width, self.height, f"{self.y_title} against {self.x_title}", parts)


class Timeline:
    WIDTH, LABELS, ROW, TOP = 960, 220, 20, 18

    def __init__(self, start: float, end: float, marks: Marks) -> None:
        self._x = Scale(start, end, self.LABELS, self.WIDTH - 20)
        self._marks = marks
        self._parts: list[str] = []
        self._bottom = self.TOP

    def add(self, name: str, spans: list[list[float]], style: str) -> None:
        y = self._bottom + 4
        self._parts.append(_label(self.LABELS - 8, y + 10, name, "end"))
        for start, end in spans:
            width = max(self._x(end) - self._x(start), 1.5)
            self._parts.append(
                f'<rect class="{style}" x="{self._x(start)}" y="{y}" width="{width:.1f}" height="12"/>'
            )
        self._bottom += self.ROW

    def svg(self) -> str:
        axis = _x_axis(self._x, self.TOP, self._bottom, "Simulated seconds", self._marks)
        return _svg(self.WIDTH, self._bottom + 40, "Timeline", axis + self._parts)
