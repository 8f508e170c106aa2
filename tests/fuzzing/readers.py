"""Each reader of files, with what the product does next with a file that it has accepted.

One gets a seeded `Random` and a folder, writes a spoilt input there, and reads it.
"""

import json
from datetime import date
from functools import cache

from emporion_client.state import paste
from emporion_client.state.block_list import BlockList
from emporion_client.state.curve_sheet import CurveSheet
from emporion_client.state.drafts import BlockDraft, Drafts, RowKey
from emporion_client.state.mirror import AuctionKey
from emporion_command import auction_tables
from emporion_command.bids_report import show_bids
from emporion_command.bids_setting import setting_of
from emporion_command.matching import match_file
from emporion_exchange.auction.book_file import book_from_json, read_book
from emporion_exchange.auction.reasons import explain
from emporion_exchange.auction.result_file import read_result, result_to_json
from emporion_exchange.auction.solver import clear
from emporion_exchange.auction.verifier import verify
from emporion_exchange.documents.capacities import capacity_rows
from emporion_exchange.founding import practice_charter, real_charter
from emporion_exchange.replay.published_day import read_day
from emporion_exchange.replay.rebuilt_book import rebuild_book
from emporion_exchange.runtime.mailer import read_mail_settings
from emporion_shared.bid_sheets.reading import read_bids
from emporion_shared.bid_sheets.setting import Setting
from emporion_shared.invitations import Invitation
from emporion_shared.orders import Side
from emporion_shared.profiles import parse_profile
from emporion_shared.refusals import BadInput
from emporion_shared.settings_files import read_source
from tests.command.registries import registry_rows, sheets_of
from tests.exchange.replay import workbooks
from tests.fuzzing import inputs, mutations

DAY = date(2026, 6, 10)
PROFILE = parse_profile(read_source("profile", "rulebook"))
RULES = PROFILE.day_ahead.rules("DAM", DAY)
REGISTRY = sheets_of(registry_rows())
MAIL = 'host = "127.0.0.1"\nsender = "a@example.org"\nport = 25\nsecurity = "none"\nuser = "a"\n'


def written(folder, content, name="input"):
    (folder / name).write_bytes(content)
    return folder / name


def _bids(random, folder, content):
    setting = setting_of(
        day=random.choice((None, None, "2026-06-10", "2026-10-25")), market=None,
        profile=random.choice((None, None, None, "rulebook", "today")),
        entity=random.choice((None, "UNIT-1")), side=random.choice((None, "buy")),
        mark=random.choice((None, None, "comma")), minutes=random.choice((None, None, "15")),
    )  # fmt: skip
    show_bids(written(folder, content), random.random() < 0.5, setting)


def bids_csv(random, folder):
    _bids(random, folder, inputs.as_csv(random, random.choice(inputs.bid_sheets())))


def bids_xlsx(random, folder):
    sheets = {name: random.choice(inputs.bid_sheets()) for name in "AB"[: random.choice((1, 1, 2))]}
    _bids(random, folder, inputs.as_xlsx(random, sheets))


def bids_ods(random, folder):
    _bids(random, folder, inputs.as_ods(random, random.choice(inputs.bid_sheets())))


def bids_xls(random, folder):
    show_bids(written(folder, inputs.as_xls(random)), as_json=True)


def pasted_cells(random, folder):
    bare = (
        inputs.rows_of("MTU|MW|Price", "1|10|50,5", "2|12|51"),
        inputs.rows_of("00:00-01:00|10|50", "01:00-02:00|1.250|51"),
        inputs.rows_of("10|50", "", "12|51"),
    )
    rows = mutations.in_cells(random, random.choice((*bare, random.choice(inputs.bid_sheets()))))
    copied = inputs.delimited(random, rows, random.choice("\t\t\t;,"))
    written(folder, copied.encode())
    if sheet := paste.bid_sheet_in(copied):
        read_bids([sheet], Setting(RULES))
    elif any(map(any, (cells := paste.read_paste(copied)).rows)):
        labels = [paste.RowLabel(n + 1, f"{n:02}:00–{n + 1:02}:00") for n in range(24)]
        assert paste.place(cells, labels, random.randrange(24), random.choice((1, 2, 3))).lines


def registry(random, folder):
    if random.random() < 0.2:
        files = [written(folder, inputs.as_xlsx(random, REGISTRY))]
    else:
        contents = {n: inputs.delimited(random, rows).encode() for n, rows in REGISTRY.items()}
        name = random.choice(list(REGISTRY))
        contents[name] = inputs.as_csv(random, REGISTRY[name])
        files = [written(folder, content, name) for name, content in contents.items()]
    real_charter("rulebook", files)


def auction_book(random, folder):
    case = random.choice(inputs.worked("auctions"))
    book = read_book(written(folder, inputs.as_json(random, case["book"])))
    result = clear(book)
    assert verify(book, result) == []
    reasons = explain(book, result, {}, [*result.curves, *result.blocks])
    auction_tables.clearing_report(book, result, reasons)


@cache
def _cleared(number):
    book = book_from_json(inputs.worked("auctions")[number]["book"])
    return book, result_to_json(clear(book))


def auction_result(random, folder):
    book, result = _cleared(random.randrange(len(inputs.worked("auctions"))))
    verify(book, read_result(written(folder, inputs.as_json(random, result))))


def match_stream(random, folder):
    commands = random.choice(inputs.worked("matching"))["commands"]
    match_file(written(folder, inputs.as_json_lines(random, commands)), random.random() < 0.5)


def henex_workbooks(random, folder):
    kinds = workbooks.sheets()
    spoilt = random.choice(list(kinds))
    for kind, rows in kinds.items():
        sheets = sheets_of({kind: [{"DDAY": "20260610"} | row for row in rows]})
        content = inputs.as_xlsx(random, sheets) if kind == spoilt else inputs.xlsx(sheets)
        written(folder, content, f"20260610_EL-DAM_{kind}_EN_v01.xlsx")
    book = rebuild_book(published := read_day(folder, DAY))
    result = clear(book)
    assert verify(book, result) == []
    auction_tables.replay_report(published, result.prices["GR"])


def capacity_document(random, folder):
    markup = (inputs.CASES / "documents" / "capacities.xml").read_text("utf-8")
    capacity_rows(written(folder, inputs.as_xml(random, markup)).read_bytes(), PROFILE)


def profile(random, folder):
    real_charter(str(written(folder, inputs.shipped(random, "profile"))), [])


def scenario(random, folder):
    path = written(folder, inputs.shipped(random, "scenario"))
    practice_charter(str(path), None, None, 1, None, robots=True)


def mail_settings(random, folder):
    written(folder, inputs.as_toml(random, MAIL), "mail.toml")
    read_mail_settings(folder)


def invitation(random, folder):
    host = random.choice(("192.168.0.20", "10.1.2.3", "::1", "teacher.example"))
    valid = Invitation(host, random.choice((8750, 9000)), "9QWETR52", "HX4D")
    typed = inputs.in_text(random, random.choice((valid.code, valid.address)))
    read = Invitation.parse(written(folder, typed).read_text("utf-8", "replace"))
    assert Invitation.parse(read.code).pin == read.pin


def stored_drafts(random, folder):
    key, row, drafts = AuctionKey(DAY, "DAM"), RowKey("UNIT", Side.SELL, 1, 5), Drafts()
    blocks = {
        "new-1": BlockDraft("base", "UNIT", Side.SELL, {1: "10", 2: "12.5"}, "50", "40"),
        "new-2": BlockDraft("more", "UNIT", Side.SELL, {2: "5"}, "60", parent="base"),
    }
    drafts.edit(key, {row: ("10", "50", "", "5", "60", "70")}, blocks, {row: "", "new-1": ""})
    path = written(folder, inputs.as_json(random, json.loads(drafts.dump(DAY))))
    if not (drafts := Drafts()).load(path.read_text("utf-8", "replace")):
        raise BadInput("The desk starts without drafts")
    CurveSheet(RULES, [], drafts[key]).changes()
    BlockList(RULES, [], drafts[key]).changes()
    assert Drafts().load(drafts.dump(DAY))


READERS = (
    bids_csv, bids_xlsx, bids_ods, bids_xls, pasted_cells, registry, auction_book, auction_result,
    match_stream, henex_workbooks, capacity_document, profile, scenario, mail_settings, invitation,
    stored_drafts,
)  # fmt: skip
