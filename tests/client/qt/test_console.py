"""The operator takes each action in the window, and a trader's desk shows its effect."""

from datetime import date

from PySide6.QtCore import Qt

from emporion_client.qt import dialogs
from emporion_client.sdk import OrderEntry
from emporion_client.state.mirror import AuctionKey
from tests.client.qt.player import pdf_text, until

DAY = date(2026, 6, 10)


async def sit_down(operator, trader):
    await operator.log_in("operator")
    await trader.log_in("supplier")


async def pick(table, wanted=lambda item: True):
    item = await until(lambda: next(filter(wanted, table.items), None))
    table.selectRow(table.items.index(item))
    return item


async def bid(trader, **terms):
    entity = trader.desk.mirror.tradable[0].id
    return await trader.desk.client.add_order(OrderEntry(day=DAY, entity=entity, **terms))


def test_a_day_in_fallback_from_its_declaration_to_its_report(play, servers, saved):
    servers.mock("--no-robots")

    async def story(operator, trader):
        await sit_down(operator, trader)
        await bid(trader, market="DAM", side="buy", mtu=1, segments=[[10, 50]])
        board, jump = await operator.screen("board"), operator.desk.client.set_clock
        buttons, strip = board.buttons, trader.workspace.conditions

        await until(buttons["delay"].isVisible)
        operator.click(buttons["delay"])
        await operator.fill(minutes="ten", reason="A fault")
        await operator.answer("Next")
        assert "“ten”" in await operator.answer("Back")

        await operator.act(buttons["declare-fallback"], reason="<b>No coupling</b>")
        await until(lambda: "fallback" in strip.text())
        await jump(to="D-1 12:01")
        await operator.act(buttons["reopen"], minutes="5", reason="Lost orders")
        await until(lambda: trader.desk.is_open(trader.desk.auction))
        await jump(to="D-1 12:07")
        await operator.act(buttons["second-auction"], minutes="5", reason="Odd prices")
        await until(lambda: trader.desk.is_open(trader.desk.auction))
        await jump(to="D-1 12:13")
        said = await operator.act(buttons["decouple"], zones=["IT"], reason="No answer")
        assert "cannot be coupled again" in said
        await until(lambda: trader.desk.auction.decoupled == ["IT"])
        await operator.act(buttons["shadow-auction"])
        await operator.act(buttons["restore"], reason="A cable was replaced")
        await until(lambda: "fallback" not in strip.text())

        await jump(to=operator.desk.auction.gates["preliminary"])
        await operator.act(buttons["reject"], reason="Wrong capacities")
        await operator.act(buttons["rerun"], reason="They were right")
        await jump(to=(await operator.desk.client.auctions(DAY))[0].gates["preliminary"])
        await operator.act(buttons["confirm"])
        operator.click(buttons["incident-report"])
        report = await pdf_text(saved, "incident-*.pdf")
        assert "<b>No coupling</b>" in report and "A cable was replaced" in report
        assert "From a practice market" in report

    play(story)


def test_suspensions_rules_measures_and_the_trail_that_they_leave(
    play, servers, tmp_path, monkeypatch
):
    servers.mock("--no-robots")
    faxed = tmp_path / "faxed.csv"

    async def that_file(parent, xml_too=False):
        return faxed

    monkeypatch.setattr(dialogs, "ask_sheet_to_open", that_file)

    async def story(operator, trader):
        await sit_down(operator, trader)
        board, strip = await operator.screen("board"), trader.workspace.conditions
        await operator.act(board.general["suspend-all"], reason="A fire drill")
        await until(lambda: "A fire drill" in strip.text())
        await operator.act(board.general["resume-all"], reason="It is over")
        await until(strip.isHidden)
        await operator.act(board.general["broadcast"], reason="Good morning", urgent=True)
        await until(lambda: any("Good morning" in a.text() for a in trader.workspace.alerts.shown))

        operator.desk.select(tomorrow := AuctionKey(date(2026, 6, 11), "DAM"))
        before = operator.desk.auction.gates["nominations_close"]
        await operator.act(board.buttons["extend-forward"], gate="nominations_close", reason="Late")
        await until(
            lambda: trader.desk.mirror.auctions[tomorrow].gates["nominations_close"] > before
        )
        faxed.write_text("Entity;MTU;Available capacity\nKeravnos Gas 1;1;123\n")
        operator.click(board.emergency)
        await operator.fill(table="available-capacity", reason="Their link is down")
        await operator.answer("Choose the file…")
        await operator.answer("Import")
        await until(lambda: board.banner.property("tone") == "good")
        assert "123" in str(await operator.desk.client.table("available-capacity", tomorrow.day))

        rules, their_rules = await operator.screen("rules"), await trader.screen("rules")
        await pick(rules.settings, lambda setting: "behalf" in setting.key)
        await operator.act(rules.buttons["schedule-setting"], value="7,5", reason="New tariff")
        await operator.act(
            rules.buttons["change-calendar"], market="CRIDA1", held=False, reason="Works"
        )
        await until(lambda: any("Not held" in row for row in their_rules.calendar.values()))
        await pick(rules.changes, lambda change: change.reason == "New tariff")
        await operator.act(rules.buttons["withdraw-setting"], reason="Not approved")
        await until(lambda: [each.reason for each in their_rules.changes.items] == ["Works"])

        measures, theirs = await operator.screen("measures"), await trader.screen("measures")
        own = {"participant": trader.desk.mirror.account.participant.id}
        take = {each.text().rstrip("…"): each for each in measures.menu.actions()}
        scope = {"markets": ["Day-ahead"], "types": ["Auction blocks"]}
        await operator.act(measures.product, **scope, reason="The solver is slow")
        await pick(measures.table)
        await operator.act(measures.lift, reason="It is mended")
        for name, cells in (
            ("Written reprimand", own),
            ("Restriction", own | scope),
            ("Prohibition", own | {"markets": ["Intra-day"]}),
            ("Penalty", own | {"amount": "5000"}),
            ("Suspension of a trader", {"user": "producer", "last_day": "2026-06-12"}),
            ("Suspension", own | {"last_day": "2026-06-12"}),
        ):
            await operator.act(take[name], **cells, reason="Repeated breaches")
        await until(lambda: [each.kind for each in theirs.table.items][:1] == ["suspension"])
        await until(lambda: "Suspension in force" in trader.workspace.conditions.text())
        assert not trader.desk.mirror.may_trade("CONTINUOUS")
        said = await operator.act(take["Termination"], **own, reason="Insolvent")
        assert "Alkyon Supply" in said and "cannot be undone" in said

        audit = await operator.screen("audit")
        operator.type(audit.words, "fire drill")
        await until(lambda: len(audit.table.items) == 1)
        assert (audit.table.items[0].user, audit.table.items[0].origin) == ("operator", "127.0.0.1")

    play(story)


def test_an_order_and_a_trade_are_cancelled_and_an_alert_is_reviewed(play, servers):
    servers.mock("--no-robots", "--at", "D-1 16:00")

    async def story(operator, trader, seller):
        await sit_down(operator, trader)
        await seller.log_in("producer")
        terms = {"market": "CONTINUOUS", "contract": "H12", "price": 90}
        await bid(seller, side="sell", quantity=4, **terms)
        await bid(trader, side="buy", quantity=10, **terms)
        mirror = trader.desk.mirror

        unit, errands = seller.desk.mirror.tradable[0], (await seller.screen("day")).errands
        outage = {"day": str(DAY), "unit": unit.id, "hours": "00:00-24:00", "available": "1"}
        await operator.desk.client.act("spring-outage", outage)
        advice = f"{unit.name}: buy back up to 3.0 MW, 11:00–12:00"
        await until(lambda: errands.findItems(advice, Qt.MatchFlag.MatchStartsWith))

        deals = await operator.screen("deals")
        await pick(deals.table)
        await operator.act(deals.cancel, ground="error", reason="A slip")
        await until(lambda: deals.table.items[0].cancelled)
        await until(lambda: [each.quantity for each in mirror.trades.values()] == [4, -4])

        orders = await operator.screen("live_orders")
        await until(lambda: orders.participant.count() > 1)
        orders.participant.choose(mirror.account.participant.id)
        order = await pick(orders.table)
        await operator.act(orders.cancel, reason="At their request")
        await until(lambda: mirror.orders[order.id].status == "cancelled")

        to_do = operator.workspace.screen_named("day").errands
        await until(lambda: to_do.findItems("surveillance alert", Qt.MatchFlag.MatchContains))
        alerts = await operator.screen("surveillance")
        await pick(alerts.table)
        await operator.act(alerts.review, verdict="cleared", reason="An outage")
        await until(lambda: any(alert.note == "An outage" for alert in alerts.table.items))

    play(story)
