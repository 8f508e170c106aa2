"""A practice day in the window, from forward position to schedule."""

from datetime import date
from decimal import Decimal

from emporion_client.sdk import Client
from emporion_shared.tables.inputs import DAILY_RIGHTS
from tests.client.qt.player import until

DAY = date(2026, 6, 10)


async def go(servers, to):
    async with Client(servers.url) as operator:
        await operator.log_in("operator", servers.passwords["operator"])
        await operator.set_clock(to=to)


def errands(player):
    listed = player.workspace.screen_named("day").errands
    return " | ".join(listed.item(row).text() for row in range(listed.count()))


def cell(screen, row, column):
    return screen.model.index(row, column).data()


async def send_table(player, screen):
    player.click(screen.send)
    await until(screen.banner.text)
    await until(lambda: not screen.banner.text().startswith(("This is", "Check")))
    return screen.banner.text()


def test_what_is_to_do_is_read_whole_at_any_width(play, servers):
    servers.mock("--at", "D-2 15:00")

    async def story(me):
        await me.log_in("supplier")
        await until(lambda: "match the bilateral trade" in errands(me))
        listed = me.workspace.screen_named("day").errands
        metrics = listed.fontMetrics()
        for item in map(listed.item, range(listed.count())):
            whole = metrics.horizontalAdvance(item.text())
            for width in range(whole - 5, whole + 20):
                listed.setFixedSize(width, 400)
                listed.doItemsLayout()
                room = listed.visualItemRect(item).intersected(listed.viewport().rect())
                fits_a_line = whole + 6 <= room.width()  # with Qt's margins
                assert fits_a_line or room.height() >= 2 * metrics.height()

    play(story)


def test_four_roles_walk_a_day_from_forward_position_to_schedule(play, servers):
    servers.mock("--at", "D-2 15:00")

    async def story(producer, supplier, importer, grid):
        traders = {"producer": producer, "supplier": supplier, "importer": importer}
        for user, player in traders.items():
            await player.log_in(user)
            await until(lambda player=player: "match the bilateral trade" in errands(player))
            screen = await player.loaded("bilateral")
            player.click(screen.confirm)
            assert [each.name for each in screen.series()] == ["Theirs"]
            assert await send_table(player, screen) == "Accepted."
            await until(lambda screen=screen: screen.trades.items[0].status == "matched")

        await go(servers, "D-2 17:00")
        await until(lambda: "Delivery not nominated" in errands(producer))
        screen = await producer.loaded("nominations")
        await until(lambda: screen.is_open and screen.model.editable)
        await producer.type_cells(screen.grid, 2, "9999")
        assert (
            await send_table(producer, screen) == "Nothing was sent. Mend the cells in red first."
        )
        await until(lambda: "in MTU 3" in screen.fault.text())
        assert "6.7(2)(2)" in screen.fault.text() and cell(screen, 2, 2) == "9999"

        positions = {}
        for user, player in traders.items():
            screen = await player.loaded("nominations")
            await until(screen.proposing.isEnabled)
            player.click(screen.proposing)
            assert {cell(screen, row, 1) for row in range(24)} == {"0"}
            positions[user] = Decimal(cell(screen, 11, 0))
            assert await send_table(player, screen) == "Accepted."
        await until(lambda: "not nominated" not in errands(producer))

        await go(servers, "D-1 10:45")
        for player in traders.values():
            company = await player.screen("company")
            await until(lambda company=company: company.use_bid.isVisible())
            player.click(company.use_bid)
            curves = player.workspace.screen_named("curves")
            await until(curves.isVisible)
            assert (await player.send(curves)).startswith("Accepted")
        assert (await producer.send(await producer.screen("blocks"))).startswith("Accepted")
        await until(lambda: "not offered" not in errands(producer))

        await grid.log_in("system-operator")
        screen = await grid.loaded("availability")
        await grid.type_cells(screen.grid, 0, "200")
        assert await send_table(grid, screen) == "Accepted."
        curves = await producer.screen("curves")
        await until(lambda: (cell(curves, 0, 0), cell(curves, 0, 2)) == ("Cut to fit", "0"))
        screen.desk.screen_wanted.emit("rights", DAILY_RIGHTS)
        screen = await grid.loaded("rights")
        await until(lambda: screen.sheet.table is DAILY_RIGHTS)
        await grid.type_cells(screen.grid, 0, "-1")
        await until(lambda: screen.fault.text() == "This cannot be negative")

        await go(servers, "D-1 13:00")
        for user, player in traders.items():
            schedules = await player.screen("schedules")
            await until(lambda schedules=schedules: schedules.table.items)
            nominated = sum(abs(line.nominated[44]) for line in schedules.table.items)
            assert nominated == positions[user] > 0
            assert await player.desk.client.charges(DAY) == []
        everyones = await grid.screen("schedules")
        await until(lambda: everyones.table.items)
        schedules = await grid.desk.client.schedules(DAY)
        assert len(everyones.table.items) == len(schedules.entities)
        assert sum(each.quantities[44] for each in schedules.entities) == 0

    play(story)


def test_unsent_cells_follow_the_user_and_a_charge_shows_its_working(play, servers):
    servers.mock("--no-robots")

    async def story(grid, again, producer):
        await grid.log_in("system-operator")
        screen = await grid.loaded("availability")
        await grid.type_cells(screen.grid, 0, "300")
        screen.grid.setCurrentIndex(screen.model.index(1, 0))
        screen.grid.fill.trigger()
        await grid.launcher.shut_down()

        await again.log_in("system-operator")
        screen = await again.loaded("availability")
        assert (cell(screen, 23, 0), cell(screen, 23, 1)) == ("300", "100")
        assert screen.send.text() == "Send 24 changes"
        assert await send_table(again, screen) == "Accepted."

        await producer.log_in("producer")
        curves = await producer.screen("curves")
        await until(lambda: cell(curves, 0, 2) == "300")
        await producer.type_cells(curves.grid, 0, "300.001", "50")
        assert cell(curves, 0, 2) == "-0.001"
        assert (await producer.send(curves)).endswith("(4.2.5(5)(d))")
        assert "1 order is over its margin" in producer.preview

        charges = await producer.screen("charges")
        working = await until(charges.working.toPlainText)
        assert "300 MW in MTUs 1–24" in working
        assert "10.00 €/MW × (1 + 0.1) × 1^0.5 × 520 MW = 5,720.00 €" in working

    play(story)
