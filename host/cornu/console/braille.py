"""Line drawing in a terminal: each character is a cell of two by four Braille dots."""

from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike
from rich.text import Text

_BLANK = 0x2800
_NUDGE = 1e-6  # dots; or rounding would leave holes in a line that runs from border to border
_DOT_BITS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])  # [row][column]


class BrailleCanvas:
    """Shows at least `box` (left, bottom, right, top), at one scale in both directions."""

    def __init__(self, columns: int, rows: int, box: tuple[float, float, float, float]) -> None:
        left, bottom, right, top = box
        self._size = np.array([2 * columns, 4 * rows])  # in dots, which are about square
        self.dots_per_metre = float(min(self._size / [right - left, top - bottom]))
        self._middle = np.array([left + right, bottom + top]) / 2
        self._dots = np.zeros((rows, columns), dtype=int)
        self._layers = np.zeros((rows, columns), dtype=int)
        self._styles = [""]

    def lines(self, ends: ArrayLike, style: str) -> None:
        """Draw lines given as (count, 2, 2). A cell takes the style of the last drawn in it."""
        metres = np.reshape(ends, (-1, 2, 2)) - self._middle
        starts, stops = np.moveaxis(metres * self.dots_per_metre * [1, -1] + self._size / 2, 1, 0)
        starts, spans = self._clipped(starts, stops - starts)
        counts = np.ceil(np.abs(spans).max(axis=1)).astype(int) + 1
        line = np.repeat(np.arange(len(counts)), counts)
        place = np.arange(len(line)) - (np.cumsum(counts) - counts)[line]
        share = place / np.maximum(counts - 1, 1)[line]
        dots = np.floor(starts[line] + share[:, None] * spans[line] + _NUDGE).astype(int)
        x, y = dots[((dots >= 0) & (dots < self._size)).all(axis=1)].T
        np.bitwise_or.at(self._dots, (y // 4, x // 2), _DOT_BITS[y % 4, x % 2])
        self._layers[y // 4, x // 2] = len(self._styles)
        self._styles.append(style)

    def polyline(self, points: ArrayLike, style: str, closed: bool = False) -> None:
        corners = np.reshape(points, (-1, 2))
        ends = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
        self.lines(ends if closed else ends[:-1], style)

    def text(self) -> Text:
        text = Text(no_wrap=True)
        for dots, layers in zip(self._dots.tolist(), self._layers.tolist(), strict=True):
            for layer, cells in groupby(zip(layers, dots, strict=True), key=lambda cell: cell[0]):
                run = "".join(chr(_BLANK + bits) if bits else " " for _, bits in cells)
                text.append(run, self._styles[layer])
            text.append("\n")
        text.remove_suffix("\n")
        return text

    def _clipped(self, starts: np.ndarray, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Liang and Barsky's clipping, so that a long wall costs no more than a short one."""
        slopes = np.where(spans == 0, 1e-12, spans)
        crossings = np.stack([-starts / slopes, (self._size - starts) / slopes])
        enter = np.maximum(crossings.min(axis=0).max(axis=1, keepdims=True), 0)
        leave = np.minimum(crossings.max(axis=0).min(axis=1, keepdims=True), 1)
        seen = (enter <= leave)[:, 0]
        return (starts + enter * spans)[seen], ((leave - enter) * spans)[seen]
