"""The warm results as an SVG plot of time against disk: a panel for each text, a point for each way to a PLCP file."""

import math
from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from results import Row

COLOURS = {"plcp-em": "#0b6e4f", "EM-SI": "#c05621", "sdsl": "#4a5fc1"}
WIDTH, HEIGHT, LEFT, TOP, BOTTOM, RIGHT, HEADER = 420, 280, 56, 28, 44, 18, 30
NAMED = {"plcp_em": "plcp-em", "plcp_em_bwt_alone": "plcp-em, BWT alone", "emsi": "EM-SI",
         "program": "plcp-em from the text"}
CENTRED = 'text-anchor="middle"'


class Point(NamedTuple):
    row: Row
    disk: float
    time: float


class LogAxis:
    def __init__(self, values: list[float], start: int, end: int) -> None:
        self.low, self.high = math.log10(min(values) / 1.5), math.log10(max(values) * 1.5)
        self.start, self.end = start, end

    def place(self, value: float) -> float:
        return self.start + (self.end - self.start) * (math.log10(value) - self.low) / (self.high - self.low)

    def ticks(self) -> list[float]:
        values = (digit * 10.0**power for power in range(-3, 9) for digit in (1, 2, 5))
        return [value for value in values if self.low <= math.log10(value) <= self.high]


def text(x: float, y: float, words: str, more: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {more}>{escape(words)}</text>'


def grid(x_axis: LogAxis, y_axis: LogAxis) -> Iterator[str]:
    for tick in x_axis.ticks():
        yield f'<path d="M{x_axis.place(tick):.1f} {TOP}V{HEIGHT - BOTTOM}" stroke="#e2e2e2"/>'
        yield text(x_axis.place(tick), HEIGHT - BOTTOM + 15, f"{tick:g}", CENTRED)
    for tick in y_axis.ticks():
        yield f'<path d="M{LEFT} {y_axis.place(tick):.1f}H{WIDTH - RIGHT}" stroke="#e2e2e2"/>'
        yield text(LEFT - 6, y_axis.place(tick) + 4, f"{tick:g}", 'text-anchor="end"')
    yield text((LEFT + WIDTH) / 2, HEIGHT - 12, "peak disk, bytes a symbol", CENTRED)
    yield text(-(HEIGHT - BOTTOM + TOP) / 2, 16, "time, ns a symbol", CENTRED + ' transform="rotate(-90)"')


def panel(name: str, points: list[Point], x_axis: LogAxis, y_axis: LogAxis) -> Iterator[str]:
    yield text(LEFT, TOP - 8, name, 'font-weight="bold"')
    yield from grid(x_axis, y_axis)
    of_sdsl = [point for point in points if point.row.contender.family == "sdsl"]
    for point in points:
        who = point.row.contender
        x, y, fill = x_axis.place(point.disk), y_axis.place(point.time), f'fill="{COLOURS[who.family]}"'
        yield (f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" {fill} opacity="0.85">'
               f'<title>{escape(point.row.label)}</title></circle>')
        if of_sdsl and point is min(of_sdsl, key=lambda each: each.time):
            yield text(x - 9, y + 8, "sdsl: " + who.name, fill + ' text-anchor="end"')
        elif who.name in NAMED:
            above = who.name == "plcp_em_bwt_alone"
            yield text(x + (-20 if above else 9), y + (-9 if above else 4), NAMED[who.name], fill)


def is_shown(row: Row) -> bool:
    who = row.contender
    return row.kind == "plcp" and (who.name in NAMED or who.family == "sdsl") and not (who.is_capped or who.is_baseline)


def svg(rows: list[Row]) -> str:
    points = [Point(row, max(row.median.disk_bytes, 1) / row.n, row.nanoseconds(row.median.seconds))
              for row in rows if row.median and is_shown(row)]
    names = list(dict.fromkeys(point.row.text for point in points))
    width, height = WIDTH * 2, HEADER + HEIGHT * math.ceil(len(names) / 2)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             f'viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222">',
             '<rect width="100%" height="100%" fill="white"/>',
             text(width / 2, 20, "Building the PLCP file: lower and further left is better",
                  CENTRED + ' font-size="14"')]
    for index, name in enumerate(names):
        x_axis = LogAxis([point.disk for point in points], LEFT, WIDTH - RIGHT)
        y_axis = LogAxis([point.time for point in points], HEIGHT - BOTTOM, TOP)
        parts.append(f'<g transform="translate({index % 2 * WIDTH} {HEADER + index // 2 * HEIGHT})">')
        parts += [*panel(name, [point for point in points if point.row.text == name], x_axis, y_axis), "</g>"]
    return "\n".join(parts + ["</svg>\n"])
