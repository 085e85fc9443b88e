"""The results as an SVG plot of time against disk: a panel for each text, a point for each way to the PLCP file."""

import math
from html import escape

COLOURS = {"plcp-em": "#0b6e4f", "EM-SI": "#c05621", "sdsl": "#4a5fc1"}
WIDTH, HEIGHT, LEFT, TOP, BOTTOM, RIGHT, HEADER = 420, 280, 56, 28, 44, 18, 30
NAMED = {"plcp_em": "plcp-em", "plcp_em_bwt_alone": "plcp-em, BWT alone", "emsi": "EM-SI", "program": "plcp-em from the text"}


class LogAxis:
    def __init__(self, values, start, end):
        self.low, self.high = math.log10(min(values) / 1.5), math.log10(max(values) * 1.5)
        self.start, self.end = start, end

    def place(self, value):
        return self.start + (self.end - self.start) * (math.log10(value) - self.low) / (self.high - self.low)

    def ticks(self):
        values = (digit * 10.0**power for power in range(-3, 9) for digit in (1, 2, 5))
        return [value for value in values if self.low <= math.log10(value) <= self.high]


def text(x, y, words, more=""):
    return f'<text x="{x:.1f}" y="{y:.1f}" {more}>{escape(words)}</text>'


def disk(row):
    return max(row["disk_bytes"], 1) / row["n"]


def time(row):
    return 1e9 * row["seconds"] / row["n"]


def panel(name, rows, x_axis, y_axis):
    yield text(LEFT, TOP - 8, name, 'font-weight="bold"')
    for tick in x_axis.ticks():
        yield f'<path d="M{x_axis.place(tick):.1f} {TOP}V{HEIGHT - BOTTOM}" stroke="#e2e2e2"/>'
        yield text(x_axis.place(tick), HEIGHT - BOTTOM + 15, f"{tick:g}", 'text-anchor="middle"')
    for tick in y_axis.ticks():
        yield f'<path d="M{LEFT} {y_axis.place(tick):.1f}H{WIDTH - RIGHT}" stroke="#e2e2e2"/>'
        yield text(LEFT - 6, y_axis.place(tick) + 4, f"{tick:g}", 'text-anchor="end"')
    yield text((LEFT + WIDTH) / 2, HEIGHT - 12, "peak disk, bytes a symbol", 'text-anchor="middle"')
    yield text(-(HEIGHT - BOTTOM + TOP) / 2, 16, "time, ns a symbol", 'text-anchor="middle" transform="rotate(-90)"')
    fastest_sdsl = min((row for row in rows if row["family"] == "sdsl"), key=time, default=None)
    for row in rows:
        x, y, fill = x_axis.place(disk(row)), y_axis.place(time(row)), f'fill="{COLOURS[row["family"]]}"'
        yield f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" {fill} opacity="0.85"><title>{escape(row["label"])}</title></circle>'
        if row is fastest_sdsl:
            yield text(x - 9, y + 8, "sdsl, fastest: " + row["name"], fill + ' text-anchor="end"')
        elif row["name"] in NAMED:
            above = row["name"] == "plcp_em_bwt_alone"
            yield text(x + (-20 if above else 9), y + (-9 if above else 4), NAMED[row["name"]], fill)


def svg(all_rows):
    rows = [row for row in all_rows if row["kind"] == "plcp" and "seconds" in row and (row["name"] in NAMED or row["family"] == "sdsl")]
    names = list(dict.fromkeys(row["text"] for row in rows))
    width, height = WIDTH * 2, HEADER + HEIGHT * math.ceil(len(names) / 2)
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="#222">',
             '<rect width="100%" height="100%" fill="white"/>',
             text(width / 2, 20, "Building the PLCP file: lower and further left is better", 'text-anchor="middle" font-size="14"')]
    for index, name in enumerate(names):
        x_axis = LogAxis([disk(row) for row in rows], LEFT, WIDTH - RIGHT)
        y_axis = LogAxis([time(row) for row in rows], HEIGHT - BOTTOM, TOP)
        parts.append(f'<g transform="translate({index % 2 * WIDTH} {HEADER + index // 2 * HEIGHT})">')
        parts += [*panel(name, [row for row in rows if row["text"] == name], x_axis, y_axis), "</g>"]
    return "\n".join(parts + ["</svg>\n"])
