"""The header and the docked screens of one role."""

import zlib
from functools import partial

import PySide6QtAds as ads
from PySide6.QtCore import QByteArray, QTimer
from PySide6.QtWidgets import QWidget

from emporion_client.qt.alerts import Alerts
from emporion_client.qt.classroom.screen import ClassScreen
from emporion_client.qt.conditions import Conditions
from emporion_client.qt.console.access import AccessScreen
from emporion_client.qt.console.alarms import AlarmBar
from emporion_client.qt.console.audit import AuditScreen
from emporion_client.qt.console.board import BoardScreen
from emporion_client.qt.console.cancelling import DealsScreen, LiveOrdersScreen
from emporion_client.qt.console.measures import MeasuresScreen
from emporion_client.qt.console.rules import RulesScreen
from emporion_client.qt.console.surveillance import SurveillanceScreen
from emporion_client.qt.continuous.screen import ContinuousScreen
from emporion_client.qt.debrief.screen import DebriefScreen
from emporion_client.qt.desk import Desk
from emporion_client.qt.fates import Fates
from emporion_client.qt.header import Header
from emporion_client.qt.inputs import feeds
from emporion_client.qt.inputs.forward import BilateralScreen, NominationsScreen
from emporion_client.qt.inputs.limits import LimitsScreen
from emporion_client.qt.inputs.registry import EntitiesScreen, ParticipantsScreen, UsersScreen
from emporion_client.qt.lesson.look_up import LookUp
from emporion_client.qt.lesson.screen import LessonScreen
from emporion_client.qt.on_behalf.screen import RequestsScreen
from emporion_client.qt.practice_bar import Controls, PracticeBar
from emporion_client.qt.publications.archive import PublicationsScreen
from emporion_client.qt.publications.named import NamedDataScreen
from emporion_client.qt.screens.blocks import BlocksScreen
from emporion_client.qt.screens.borders import BordersScreen
from emporion_client.qt.screens.briefing import BriefingScreen, open_if_unusual
from emporion_client.qt.screens.charges import ChargesScreen
from emporion_client.qt.screens.company import CompanyScreen
from emporion_client.qt.screens.curves import CurvesScreen
from emporion_client.qt.screens.day import DayScreen
from emporion_client.qt.screens.messages import MessagesScreen
from emporion_client.qt.screens.orders import OrdersScreen
from emporion_client.qt.screens.position import PositionScreen
from emporion_client.qt.screens.results import ResultsScreen
from emporion_client.qt.screens.schedules import SchedulesScreen
from emporion_client.qt.screens.screen import Screen
from emporion_client.qt.screens.trades import TradesScreen
from emporion_client.qt.screens.what_if import WhatIfScreen
from emporion_client.qt.settlement.ledger import LedgerScreen
from emporion_client.qt.settlement.statements import StatementsScreen
from emporion_client.qt.widgets import column
from emporion_client.state.lesson.situation import SEAT
from emporion_shared.registry import Role

SIDE_WIDTH = 300


_FORWARD: list[type[Screen]] = [BilateralScreen, NominationsScreen]
_OUTCOME: list[type[Screen]] = [ResultsScreen, SchedulesScreen]
_SCREENS: dict[str, list[type[Screen]]] = {
    Role.TRADER: [
        CompanyScreen, CurvesScreen, BlocksScreen, OrdersScreen, ResultsScreen, WhatIfScreen,
        ContinuousScreen, TradesScreen, PositionScreen, BordersScreen, *_FORWARD, SchedulesScreen,
        StatementsScreen,
    ],
    Role.READ_ONLY: [OrdersScreen, TradesScreen, PositionScreen, *_OUTCOME, StatementsScreen],
    Role.SYSTEM_OPERATOR: [
        feeds.AvailabilityScreen, feeds.RightsScreen, feeds.CapacitiesScreen, feeds.PriorityScreen,
        feeds.SchedulingScreen, *_OUTCOME, BordersScreen, EntitiesScreen, *_FORWARD, TradesScreen,
        StatementsScreen,
    ],
    Role.RES_OPERATOR: [
        feeds.PriorityScreen, *_OUTCOME, TradesScreen, EntitiesScreen, StatementsScreen,
    ],
    Role.LAST_RESORT_AGGREGATOR: [feeds.PriorityScreen, *_OUTCOME, TradesScreen, StatementsScreen],
    Role.CLEARING_HOUSE: [
        LimitsScreen, StatementsScreen, LedgerScreen, feeds.ReferenceScreen, ChargesScreen,
        ResultsScreen,
    ],
    Role.CLEARING_MEMBER: [LimitsScreen, StatementsScreen, ResultsScreen],
    Role.COUNTERPARTY: [feeds.NetPositionsScreen, ResultsScreen],
    Role.ON_BEHALF: [RequestsScreen, ResultsScreen],
    Role.REGULATOR: [NamedDataScreen, PublicationsScreen, ResultsScreen, MeasuresScreen],
    Role.OPERATOR: [
        BoardScreen, ResultsScreen, LiveOrdersScreen, DealsScreen, ParticipantsScreen,
        EntitiesScreen, UsersScreen, AccessScreen, MeasuresScreen, SurveillanceScreen, AuditScreen,
        RulesScreen,
    ],
}  # fmt: skip
# These start closed, and open from the View menu.
_FOR_ALL: list[type[Screen]] = [BriefingScreen, RulesScreen, MeasuresScreen, PublicationsScreen]
_SELDOM: dict[str, list[type[Screen]]] = {
    Role.TRADER: [ChargesScreen, RequestsScreen, feeds.ShadowBidsScreen],
    Role.READ_ONLY: [ChargesScreen],
    Role.SYSTEM_OPERATOR: [ChargesScreen],
    Role.REGULATOR: [StatementsScreen, LedgerScreen],
    Role.OPERATOR: [SchedulesScreen, BordersScreen, ChargesScreen, StatementsScreen, LedgerScreen],
}


def screens_of(desk: Desk) -> tuple[list[type[Screen]], list[type[Screen]]]:
    """Those that are open from the start, and the others."""
    absent: list[type[Screen]] = (
        [] if desk.practice else [CompanyScreen, WhatIfScreen, BriefingScreen]
    )
    if desk.mirror.auctions and not desk.mirror.continuous:
        absent += [ContinuousScreen, BordersScreen]
    role = desk.mirror.account.role
    main = [each for each in _SCREENS.get(role, [ResultsScreen]) if each not in absent]
    if desk.practice and CompanyScreen not in main:
        main.append(BriefingScreen)
    if desk.mirror.clock.classroom and desk.operates:
        main.insert(0, ClassScreen)
    main += [DebriefScreen] * (desk.practice and role in (Role.TRADER, Role.OPERATOR))
    return main, [each for each in _SELDOM.get(role, []) + _FOR_ALL if each not in absent + main]


class Workspace(QWidget):
    def __init__(self, desk: Desk, controls: Controls | None) -> None:
        super().__init__()
        _configure_docking()
        self.look_up = LookUp(self)
        self.header = Header(desk)
        self.practice_bar = PracticeBar(desk, controls) if desk.practice else None
        self._manager = ads.CDockManager(self)
        self._manager.setStyleSheet("")  # the theme styles it
        self.docks: dict[str, ads.CDockWidget] = {}
        self._screens: dict[str, Screen] = {}
        self._desk = desk
        # At a shared workstation the desk fills the screen, and would cover what floats.
        self._floats, self._layout_set_aside = desk.mirror.account.access_point is None, ""
        self.lesson: LessonScreen | None = None
        if self.practice_bar and controls and controls.lesson and desk.mirror.account.user == SEAT:
            self.lesson = LessonScreen(desk, self._screens, self.practice_bar, self.look_up)
        self._dock_screens(*screens_of(desk))
        # A layout that was saved with other screens would hide the new ones.
        self._edition = zlib.crc32(" ".join(self.docks).encode()) >> 1
        self._usual_layout = self._manager.saveState()
        bars = [bar for bar in (self.practice_bar, self.header) if bar]
        self.conditions = Conditions(desk)
        self.alarms, self.fates = AlarmBar(desk), Fates(desk)
        layout = column(*bars, self.alarms, self.conditions, self.fates, spacing=0)
        layout.addWidget(self._manager, 1)
        self.setLayout(layout)
        self.conditions.refresh()
        self.alarms.refresh()
        self.fates.refresh()
        self.alerts = Alerts(desk, self, SIDE_WIDTH if self.lesson else 0)
        desk.screen_wanted.connect(self.show_screen)
        if self.practice_bar and (statements := self.docks.get(StatementsScreen.NAME)):
            statements.visibilityChanged.connect(self.practice_bar.offer_settlement)

    def screen_named(self, name: str) -> Screen:
        return self._screens[name]

    def take_over(self, other: "Workspace") -> None:
        """What is typed on its screens, and is no draft."""
        for name, new in self._screens.items():
            old = other._screens.get(name)
            if isinstance(new, ContinuousScreen) and isinstance(old, ContinuousScreen):
                new.take_over(old)

    def show_screen(self, name: str, target: object = None) -> None:
        """With no name, the role's first screen."""
        if dock := self.docks.get(name := name or next(iter(self.docks))):
            dock.toggleView(True)
            dock.raise_()
            self._screens[name].reveal(target)

    def focus_current(self) -> None:
        for name, dock in self.docks.items():
            if dock.isCurrentTab() and not dock.isClosed():
                self._screens[name].setFocus()
                return

    def saved_layout(self) -> str:
        state = self._manager.saveState(self._edition)
        return self._layout_set_aside or bytes(state.toBase64().data()).decode()

    def restore_layout(self, saved: str) -> None:
        state = QByteArray.fromBase64(saved.encode())
        if saved and not self._manager.restoreState(state, self._edition):
            self.reset_layout()
        if self._manager.floatingWidgets() and not self._floats:
            self.reset_layout()
            self._layout_set_aside = saved  # for their own computer
        if not saved and self._desk.practice and ClassScreen.NAME not in self.docks:
            self._desk.tasks.start(open_if_unusual(self._desk))

    def reset_layout(self) -> None:
        self._manager.restoreState(self._usual_layout)

    def _dock_screens(self, main: list[type[Screen]], seldom: list[type[Screen]]) -> None:
        place = ads.DockWidgetArea
        centre = self._manager.addDockWidget(place.CenterDockWidgetArea, self._dock(main[0]))
        for kind in main[1:] + seldom:
            self._manager.addDockWidgetTabToArea(self._dock(kind), centre)
        for kind in seldom:
            self.docks[kind.NAME].toggleView(False)
        centre.setCurrentIndex(0)
        side = self._manager.addDockWidget(place.LeftDockWidgetArea, self._dock(DayScreen))
        messages = self._dock(MessagesScreen)
        if self.lesson:  # it needs the whole height
            self._manager.addDockWidgetTabToArea(messages, side)
            self._manager.addDockWidgetTabToArea(self._dock(LessonScreen, self.lesson), side, 0)
        else:
            self._manager.addDockWidget(place.BottomDockWidgetArea, messages, side)
            self._manager.setSplitterSizes(side, [620, 380])
        self._manager.setSplitterSizes(centre, [SIDE_WIDTH, 1366 - SIDE_WIDTH])

    def _dock(self, kind: type[Screen], made: Screen | None = None) -> ads.CDockWidget:
        screen = self._screens[kind.NAME] = made or kind(self._desk)
        dock = self.docks[kind.NAME] = ads.CDockWidget(self._manager, kind.TITLE.translated())
        dock.setObjectName(kind.NAME)  # layouts are saved by this, whatever the language
        dock.setFeature(ads.CDockWidget.DockWidgetFeature.DockWidgetFloatable, self._floats)
        # Later, because the dock shows its screen only after this signal.
        take_focus = partial(QTimer.singleShot, 0, screen, lambda: screen.reveal(None))
        dock.tabWidget().clicked.connect(lambda: take_focus())
        dock.setWidget(screen, ads.CDockWidget.eInsertMode.ForceScrollArea)
        return dock


def _configure_docking() -> None:
    flag = ads.CDockManager.eConfigFlag
    for name, on in (
        (flag.OpaqueSplitterResize, True),
        (flag.ActiveTabHasCloseButton, False),
        (flag.DockAreaHasUndockButton, False),
        (flag.DockAreaCloseButtonClosesTab, True),
        (flag.DockAreaDynamicTabsMenuButtonVisibility, True),
        (flag.DisableTabTextEliding, True),
    ):
        ads.CDockManager.setConfigFlag(name, on)
