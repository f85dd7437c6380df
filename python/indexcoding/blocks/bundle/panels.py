"""The Qt widgets of `receivers_view`."""

import math
import os

import numpy as np
from PyQt5.QtCore import QPointF, QRectF, Qt, QTimer
from PyQt5.QtGui import QColor, QImage, QImageReader, QPainter, QPen, QPolygonF
from PyQt5.QtWidgets import QGridLayout, QLabel, QSizePolicy, QVBoxLayout, QWidget

from ...support.errors import InputError
from ...support.files import FilePath
from .captions import LEGEND, caption, power_of_ten, rate_text
from .watcher import PICTURE_SHAPE, Watch, Watcher

_HEIGHT, _WIDTH, _ = PICTURE_SHAPE
_REDRAW_MS = 125
_DECADES = 6
# The plots reach this far from the origin. No signal set of ours passes 1.7 on an axis.
_REACH = 1.8
# Blue and orange stay apart for colour-blind viewers.
_RIGHT, _WRONG = QColor(31, 119, 180, 130), QColor(230, 85, 13, 190)


def read_picture(path: FilePath) -> bytes:
    """The pixels of a picture, scaled and cropped to PICTURE_SHAPE."""
    reader = QImageReader(os.fspath(path))
    reader.setAutoTransform(True)
    image = reader.read()
    if image.isNull():
        raise InputError(f"cannot read the picture {os.fspath(path)!r}: {reader.errorString()}")
    image = image.scaled(_WIDTH, _HEIGHT, Qt.KeepAspectRatioByExpanding, Qt.SmoothTransformation)
    canvas = QImage(_WIDTH, _HEIGHT, QImage.Format_RGB888)
    canvas.fill(Qt.white)
    with QPainter(canvas) as painter:
        painter.drawImage((_WIDTH - image.width()) // 2, (_HEIGHT - image.height()) // 2, image)
    return bytes(canvas.constBits().asstring(canvas.sizeInBytes()))


class Panels(QWidget):
    def __init__(self, watcher: Watcher, show: str) -> None:
        super().__init__()
        count = len(watcher.watches)
        columns = count if count <= 5 else min(-(-count // 2), 6)
        grid = QGridLayout(self)
        grid.setSpacing(14)
        for index, watch in enumerate(watcher.watches):
            panel = QVBoxLayout()
            panel.setSpacing(3)
            title = QLabel(caption(watcher.design, watch), alignment=Qt.AlignCenter)
            title.setTextFormat(Qt.RichText)
            panel.addWidget(title)
            panel.addWidget((_Points if show == "points" else _Picture)(watch), stretch=1)
            panel.addWidget(_RateBar(watch))
            grid.addLayout(panel, *divmod(index, columns))
            grid.setColumnStretch(index % columns, 1)
        if show == "points":
            grid.addWidget(QLabel(LEGEND, alignment=Qt.AlignCenter), grid.rowCount(), 0, 1, columns)
        self.setSizePolicy(QSizePolicy.Expanding, QSizePolicy.Expanding)
        QTimer(self, timeout=self.update).start(_REDRAW_MS)


class _Drawing(QWidget):
    """Draws in the largest centred rectangle of its aspect."""

    aspect = 1.0

    def __init__(self, watch: Watch) -> None:
        super().__init__()
        self._watch = watch
        self.setMinimumSize(150, 110)

    def paintEvent(self, _event: object) -> None:
        height = min(self.height(), self.width() / self.aspect) - 1
        area = QRectF(0, 0, height * self.aspect, height)
        area.moveCenter(QRectF(self.rect()).center())
        with QPainter(self) as painter:
            painter.setClipRect(area)
            self.draw(painter, area)

    def draw(self, painter: QPainter, area: QRectF) -> None:
        raise NotImplementedError


class _Picture(_Drawing):
    aspect = _WIDTH / _HEIGHT

    def draw(self, painter: QPainter, area: QRectF) -> None:
        pixels = self._watch.picture()
        painter.drawImage(area, QImage(pixels, _WIDTH, _HEIGHT, QImage.Format_RGB888))


class _Points(_Drawing):
    def draw(self, painter: QPainter, area: QRectF) -> None:
        def plot(samples: np.ndarray, colour: QColor, size: float) -> None:
            places = samples[np.isfinite(samples)] * area.width() / (2 * _REACH)
            painter.setPen(QPen(colour, size, cap=Qt.RoundCap))
            painter.drawPoints(QPolygonF([QPointF(p.real, -p.imag) for p in places.tolist()]))

        painter.fillRect(area, Qt.white)
        painter.translate(area.center())
        painter.setPen(QColor(225, 225, 225))
        painter.drawLine(QPointF(-area.width(), 0), QPointF(area.width(), 0))
        painter.drawLine(QPointF(0, -area.width()), QPointF(0, area.width()))
        dots, points = self._watch.dots, self._watch.part.points
        plot(dots["sample"][~dots["wrong"]], _RIGHT, 3)
        plot(dots["sample"][dots["wrong"]], _WRONG, 3)
        painter.setRenderHint(QPainter.Antialiasing)
        size = 7 if len(points) <= 64 else 3
        plot(points, QColor(175, 175, 175), size * 0.6)
        plot(points[self._watch.candidates], QColor(Qt.white), size + 2)
        plot(points[self._watch.candidates], QColor(Qt.black), size)


class _RateBar(QWidget):
    """The error rate in figures, and on a logarithmic scale."""

    def __init__(self, watch: Watch) -> None:
        super().__init__()
        self._watch = watch
        self.setFixedHeight(2 * self.fontMetrics().height() + 14)

    def paintEvent(self, _event: object) -> None:
        errors, bits = self._watch.count()
        line = self.fontMetrics().height()
        bar = QRectF(0, line + 1, min(self.width() - 36, 260), 9)
        bar.moveLeft((self.width() - bar.width()) / 2)
        filled = max(1 + math.log10(errors / bits) / _DECADES, 0.01) if errors else 0
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignHCenter | Qt.AlignTop, rate_text(errors, bits))
            painter.fillRect(bar, Qt.white)
            painter.fillRect(bar.adjusted(0, 0, (filled - 1) * bar.width(), 0), _WRONG)
            painter.setPen(Qt.darkGray)
            painter.drawRect(bar)
            for decade in range(_DECADES + 1):
                x = bar.right() - bar.width() * decade / _DECADES
                painter.drawLine(QPointF(x, bar.bottom()), QPointF(x, bar.bottom() + 3))
                if decade % 2 == 0:
                    label = QRectF(x - 25, bar.bottom() + 3, 50, line)
                    painter.drawText(label, Qt.AlignCenter, power_of_ten(-decade))
