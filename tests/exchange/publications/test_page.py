"""The public page: its content without a browser, and then in Chromium."""

import asyncio
import re
import shutil
from html import unescape

import pytest
import uvicorn

from emporion_exchange.api.app import create_app
from emporion_exchange.server import listen
from tests.exchange.publications.public import fetch, grids

DAY = "day=2026-06-30"
PAGES = (
    f"market?{DAY}", f"market?{DAY}&market=CONTINUOUS", f"market?{DAY}&market=CRIDA3",
    f"archive?{DAY}", "reports", "reports?period=2026Q2", "notices?show=all",
    "participants", "fees",
)  # fmt: skip


def words(market, path, status=200):
    response = fetch(market, path)
    assert response.status_code == status
    assert response.headers["content-security-policy"].startswith("default-src 'none';")
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def test_each_language_has_its_own_numbers_and_dates(played):
    assert "Mean price 66.00 €/MWh Lowest 52.00 €/MWh · 18:00–19:00" in words(
        played, f"en/market?{DAY}"
    )
    assert "Annual subscription: Day-ahead 6,000.00" in words(played, "en/fees")
    greek = words(played, f"el/market?{DAY}") + words(played, "el/fees")
    assert all(part in greek for part in ("30/06/2026", "66,00", "6.000,00"))
    for accepted, language in (("de, el-GR;q=0.8, en;q=0.5", "el"), ("fr", "en")):
        front = played.run(
            played.http.get("http://exchange/", headers={"accept-language": accepted})
        )
        assert front.headers["location"] == f"/public/{language}/market"


def test_only_notices_for_everyone_are_shown(played):
    announced = words(played, "en/notices")
    assert "<b>x</b> for everyone" in announced
    assert "Measure taken: Suspension, =1+1" in announced
    assert "the gate is open" not in announced
    pages = " ".join(words(played, f"en/notices?show=all&page={n}") for n in (1, 2, 3))
    assert pages.count("DAM 2026-06-30: the gate is open") == 1
    assert not re.search("A secret|Your |The trade of", pages)


def test_results_are_shown_as_they_come_out(open_model):
    market = open_model()
    assert "No prices have been published" in words(market, "en/market")
    assert "The first figures come" in words(market, "en/reports")
    market.make_market()
    market.enter("LOAD", "buy", 10)
    market.go("D-1 12:42")
    assert re.search("51.00 .* These results are preliminary", words(market, "en/market"))
    market.go("D-1 13:00")
    assert "They will be published on 2026-06-09 14:00 CET" in words(market, "en/market")
    market.go("D+1 14:00")
    assert re.search("June 2026 .* So far.* Day-ahead GR 1 51.00", words(market, "en/reports"))


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("en/market?day=<b>x</b>", 422, "“<b>x</b>” is not a day"),
        ("en/archive?day=9999-12-31", 422, "outside the years"),
        (f"en/market?{DAY}&mtu=25", 404, "no MTU 25"),
        (f"en/notices?page={'9' * 30}", 422, "is not a number"),
        ("en/reports?period=2026Q5", 404, "no report for “2026Q5”"),
        ("en/archive?day=2020-01-01", 200, "Nothing has been published"),
        ("en/nothing", 404, "no such page"),
        ("fr/market", 404, "no such page"),
    ],
)
def test_a_wrong_address_is_told_its_cause(played, path, status, cause):
    assert cause in words(played, path, status)


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not on the PATH")
def test_in_chromium_on_a_phone(played):
    from playwright.async_api import async_playwright

    async def browse(page, url):
        assert (await page.goto(url)).ok
        await page.fill("input[name=day]", "2026-06-30")
        async with page.expect_navigation():
            await page.press("input[name=day]", "Enter")
        assert await page.inner_text(".crossed") == "19:00–20:00: 50.0 MW at 80.00 €/MWh."
        await page.locator("a .band").nth(18).click()
        await page.wait_for_url("**mtu=19#curves")
        assert await page.inner_text(".crossed") == "18:00–19:00: 365.0 MW at 52.00 €/MWh."
        line = await page.locator("#curves path.sell").evaluate("e => getComputedStyle(e).stroke")
        assert line == "rgb(194, 87, 12)"  # the policy lets the style sheet through

        await page.click("a.language")
        await page.wait_for_url("**/el/market*mtu=19")
        assert "52,00" in await page.inner_text(".crossed")
        async with page.expect_download() as saving:
            await page.locator("#curves").get_by_text("Excel").click()
        saved = await saving.value
        assert saved.suggested_filename == "20260630_EL-DAM_AggrCurves_EL_v01.xlsx"
        assert list(grids((await saved.path()).read_bytes())) == ["EL-DAM_AggrCurves"]

        for path in PAGES:
            assert (await page.goto(f"{url}/public/el/{path}")).ok
            facts = "[document.documentElement.scrollWidth, document.querySelector('b, script')]"
            assert await page.evaluate(facts) == [360, None], path

    async def visit():
        config = uvicorn.Config(create_app(played.exchange), log_config=None, lifespan="off")
        server, listener = uvicorn.Server(config), listen("127.0.0.1", 0)
        url, asked, complaints = f"http://127.0.0.1:{listener.getsockname()[1]}", [], []
        serving = asyncio.create_task(server.serve([listener]))
        try:
            async with async_playwright() as playwright:
                browser = await playwright.chromium.launch(
                    executable_path=shutil.which("chromium"),
                    args=["--disable-gpu", "--disable-quic"],
                )
                page = await browser.new_page(
                    viewport={"width": 360, "height": 740}, locale="en-GB"
                )
                page.on("request", lambda request: asked.append(request.url))
                page.on("console", lambda message: complaints.append(message.text))
                await browse(page, url)
                await browser.close()
        finally:
            server.should_exit = True
            await serving
        assert ([each for each in asked if not each.startswith(url)], complaints) == ([], [])

    played.run(visit())
