"""A ring round the control that the lesson means. Clicks go through it."""

from PySide6.QtCore import QPoint, QRect, QRectF, Qt, QVariantAnimation
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from emporion_client.qt.theme import theme

REACH, THICKNESS, MILLISECONDS_A_PULSE, PULSES = 14, 3, 600, 3


class Spotlight(QWidget):
    def __init__(self, home: QWidget) -> None:
        super().__init__(home)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.target: QWidget | None = None
        self._pulse = QVariantAnimation(self)
        self._pulse.setStartValue(0.0)
        self._pulse.setEndValue(1.0)
        self._pulse.setDuration(MILLISECONDS_A_PULSE)
        self._pulse.setLoopCount(PULSES)
        self._pulse.valueChanged.connect(lambda: self.update())
        self.hide()

    def point_at(self, target: QWidget | None, part: QRect | None = None) -> None:
        """Call it again to follow a control that has moved."""
        if target is not self.target:
            self.target = target
            self.pulse()
        home = self.parentWidget()
        self.setVisible(bool(target and target.isVisible()))
        if target and home:
            area = part or target.rect()
            corner: QPoint = target.mapTo(home, area.topLeft())
            self.setGeometry(QRect(corner, area.size()).adjusted(-REACH, -REACH, REACH, REACH))
            self.raise_()

    def pulse(self) -> None:
        self._pulse.stop()
        self._pulse.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        painter, colour = QPainter(self), QColor(theme().practice)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        spread = float(self._pulse.currentValue())
        for reach, alpha in ((3, 1.0), (3 + spread * (REACH - 5), 1 - spread)):
            colour.setAlphaF(alpha)
            painter.setPen(QPen(colour, THICKNESS))
            inset = REACH - reach
            painter.drawRoundedRect(
                QRectF(self.rect()).adjusted(inset, inset, -inset, -inset), 6, 6
            )
        painter.end()
