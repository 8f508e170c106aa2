"""Takes the manual's pictures, by playing practice markets in the desk's window.

usage: python -m tests.pictures [FOLDER]
The public page needs Chromium. With no display, set QT_QPA_PLATFORM=offscreen.
"""

import asyncio
import gc
import os
import shutil
import sys
import tempfile
from contextlib import AsyncExitStack
from datetime import date
from pathlib import Path

import qasync
from playwright.async_api import async_playwright
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from emporion_client.qt.application import prepare
from emporion_client.qt.continuous.contract_grid import ASK
from emporion_client.qt.theme import THEMES, theme
from emporion_client.sdk import Batch, OrderEntry
from emporion_client.state.desk_client import DeskClient
from emporion_client.state.mirror import AuctionKey
from emporion_client.state.session import Session
from emporion_shared.invitations import Invitation
from tests.client.qt.player import Player, until
from tests.client.qt.test_intraday import click_cell, fill, send
from tests.reference import ROOT

DAY_AHEAD = AuctionKey(date(2026, 6, 10), "DAM")
SECONDS_TO_DRAW = 2


class Photographer(Player):
    def __init__(self, folder):
        super().__init__(QTest, None)
        self.folder = folder

    @property
    def controls(self):
        return self.window._controls

    async def practise(self, user, *options):
        await self.launcher.shut_down()
        options = [*options, f"--day={DAY_AHEAD.day}", "--speed=0"]
        self.launcher.show_start().practice_wanted.emit(options, user)
        await self.arrive()
        await asyncio.sleep(SECONDS_TO_DRAW)
        if "briefing" in self.workspace.docks:
            self.workspace.docks["briefing"].closeDockWidget()
        self.use_theme("light")

    def use_theme(self, name):
        if theme() is not THEMES[name]:
            self.press("Dark theme")

    async def jump(self, moment):
        await self.controls.operator.set_clock(to=moment)
        await asyncio.sleep(SECONDS_TO_DRAW)
        self.desk.select(DAY_AHEAD)

    async def take(self, name):
        await asyncio.sleep(SECONDS_TO_DRAW)
        self.workspace.alerts.hide()
        assert self.window.grab().save(str(self.folder / f"{name}.png"))
        print(name, flush=True)


async def a_producers_day(me):
    await me.practise("producer", "--scenario=unit-outage", "--at=D-1 10:45")
    company = await me.screen("company")
    await until(company.use_bid.isVisible)
    me.click(company.use_bid)
    await until(lambda: me.desk.unsent(me.desk.auction))
    await me.take("curves")
    for editor in ("curves", "blocks"):
        await me.send(await me.screen(editor))

    await me.jump("D-1 13:00")
    results = await me.screen("results")
    await until(lambda: results.outcomes.table.items)
    results.outcomes.table.selectRow(2)
    await me.take("results")

    await me.jump("D-1 18:00")
    await take_public_page(me)
    me.use_theme("dark")
    trading = await me.screen("continuous")
    await until(lambda: trading.grid.model().index(5, ASK).data())
    for contract, price in (("H06", "120"), ("H20", "140"), ("H21", "140")):
        trading.ticket.side.choose("buy")
        fill(me, trading, contract=contract, quantity="20", price=price)
        await send(me, trading)
    click_cell(me, trading.grid, 5, ASK)
    await me.take("continuous")

    me.use_theme("light")
    await me.jump("D+1 09:00")
    debrief = await me.screen("debrief")
    await until(lambda: debrief.debrief and not debrief.debrief.awaits_robot)
    await me.take("debrief")
    debrief.tabs.setCurrentWidget(debrief.timeline)
    await me.take("debrief-timeline")

    seats = me.workspace.practice_bar.seats
    seats.choose(next(each for each in me.controls.seats if each.user == "clearing-house"))
    await until(lambda: me.desk.mirror.account.user == "clearing-house")
    outline = (await me.screen("statements")).outline
    await until(lambda: outline.items)
    outline.toggle(next(row for row in outline.items if row.node.title == "Amoni Thermal"))
    await me.take("statements")


async def take_public_page(me):
    if not (chromium := shutil.which("chromium")):
        print("public-page is left as it was: Chromium is not on the PATH")
        return
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=chromium)
        page = await browser.new_page(viewport={"width": 1280, "height": 800}, locale="en-GB")
        await page.goto(f"{me.desk.client.url}/public/en/market?day={DAY_AHEAD.day}")
        await page.screenshot(path=me.folder / "public-page.png", full_page=True)
        await browser.close()


async def the_rush_before_the_gate(me):
    await me.practise("desk", "--scenario=on-behalf-rush", "--at=D-1 11:50")
    await me.screen("requests")
    await me.take("requests")


async def a_failed_coupling(me):
    await me.practise("operator", "--scenario=decoupling", "--at=D-1 11:25")
    board = await me.screen("board")
    await until(lambda: board.table.items)
    await me.take("board")


async def a_class(me):
    await me.practise("operator", "--class")
    room = await me.screen("class")
    invitation = Invitation.parse(await until(room.code.text))
    async with DeskClient(invitation.url) as door, AsyncExitStack() as trainees:
        companies = await door.classroom.companies(invitation.door)
        for number, company in enumerate(companies[:8], 1):
            ticket = await door.classroom.join(invitation.door, f"Desk {number}", company.id)
            session = await Session.open(invitation.url, ticket.user, ticket.password)
            trainees.push_async_callback(session.close)
            if number % 3:
                suggested = (await session.client.company(*DAY_AHEAD)).starting_bid
                bid = [OrderEntry(**each.model_dump()) for each in suggested]
                await session.client.send_batch(Batch(add=bid))
                await session.client.classroom.say_ready(True)
        await until(lambda: len(room.table.items) == 8)
        room.table.selectRow(1)
        await me.take("class")


async def take_all(me):
    try:
        for story in (a_producers_day, the_rush_before_the_gate, a_failed_coupling, a_class):
            await story(me)
    finally:
        await me.launcher.shut_down()


def main(folder):
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"EMPORION_HOME": home, "LANGUAGE": "en"}
        app = QApplication([])
        prepare(app)
        gc.disable()  # as in the product: only the main thread may free a widget
        with qasync.QEventLoop(app) as loop:
            asyncio.set_event_loop(loop)
            loop.run_until_complete(take_all(Photographer(folder)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else ROOT / "docs" / "images")
