"""Line and bar charts as SVG, so that `make paper` needs nothing but Python."""
import math
from dataclasses import dataclass
from html import escape

BLUE, ORANGE, GREY = "#0072b2", "#d55e00", "#555555"
LEFT, TOP, RIGHT, BOTTOM = 58, 36, 18, 46

Points = list[tuple[float, float]]


@dataclass
class Axis:
    label: str
    ticks: list[float]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        scale = math.log if self.logarithmic else float
        first, last = scale(self.ticks[0]), scale(self.ticks[-1])
        return (scale(value) - first) / (last - first)


class Chart:
    def __init__(self, title: str, x: Axis, y: Axis, size: tuple[int, int] = (640, 380)) -> None:
        self.x, self.y, (self.width, self.height) = x, y, size
        self.parts: list[str] = []
        left, bottom = self.place(x.ticks[0], y.ticks[0])
        right, top = self.place(x.ticks[-1], y.ticks[-1])
        for tick in x.ticks:
            self.text(self.place(tick, y.ticks[0])[0], bottom + 17, f"{tick:g}")
        for tick in y.ticks:
            level = self.place(x.ticks[0], tick)[1]
            self.parts.append(f'<path d="M{left:g} {level:.1f}H{right:g}" stroke="#dddddd"/>')
            self.text(left - 7, level + 4, f"{tick:g}", 'text-anchor="end"')
        self.text(left, top - 14, title, 'text-anchor="start" font-size="14" font-weight="bold"')
        self.text((left + right) / 2, bottom + 36, x.label)
        self.text(-(top + bottom) / 2, 16, y.label, 'transform="rotate(-90)"')

    def place(self, x: float, y: float) -> tuple[float, float]:
        return (LEFT + self.x.share(x) * (self.width - LEFT - RIGHT),
                self.height - BOTTOM - self.y.share(y) * (self.height - TOP - BOTTOM))

    def text(self, x: float, y: float, words: str, attributes: str = "") -> None:
        self.parts.append(f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(words)}</text>')

    def label(self, at: tuple[float, float], words: str, colour: str, anchor: str) -> None:
        self.text(*self.place(*at), words, f'fill="{colour}" text-anchor="{anchor}"')

    def line(self, points: Points, colour: str, dashed: bool = False) -> None:
        path = " ".join("{:.1f},{:.1f}".format(*self.place(*point)) for point in points)
        dashes = ' stroke-dasharray="6 4"' if dashed else ""
        self.parts.append(
            f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="1.6"{dashes}/>')

    def dots(self, points: Points, colour: str, radius: float = 2.5) -> None:
        for x, y in (self.place(*point) for point in points):
            self.parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius}" fill="{colour}"/>')

    def bars(self, points: Points, colour: str) -> None:
        for x, y in points:
            (left, top), (right, bottom) = self.place(x - 0.4, y), self.place(x + 0.4, 0)
            self.parts.append(f'<path d="M{left:.1f} {top:.1f}H{right:.1f}V{bottom:.1f}'
                              f'H{left:.1f}z" fill="{colour}"/>')


def svg_of(charts: list[Chart], columns: int = 1) -> str:
    """Lays out charts of one size in a grid."""
    width, height = charts[0].width, charts[0].height
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * columns}" '
             f'height="{height * math.ceil(len(charts) / columns)}" '
             'font-family="sans-serif" font-size="12" text-anchor="middle">',
             '<rect width="100%" height="100%" fill="white"/>']
    for index, chart in enumerate(charts):
        row, column = divmod(index, columns)
        lines += [f'<g transform="translate({column * width} {row * height})">', *chart.parts,
                  "</g>"]
    return "\n".join([*lines, "</svg>\n"])
