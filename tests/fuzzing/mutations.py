"""Ways to spoil a valid file: in its bytes, its words, its cells, its tree or its zip's parts."""

import copy
import io
import re
import zipfile
from datetime import date, datetime, time

NUMBERS = (
    "0", "-0", "-1", "1", "2", "3", "15", "24", "25", "26", "60", "96", "97", "100", "101", "999",
    "0.0", "0.001", "0.0001", "0.5", "-0.01", "4000.01", "-500", "9999", "1e3", "1e9", "1e12",
    "1e15", "1e308", "1e999", "1e-999", "1e999999999", "1e-999999999", "1e" + "9" * 30,
    "65536", "1048576", "2147483648", "4294967295", "999999999999", "9223372036854775808",
    "9" * 30, "9" * 5000, "0." + "0" * 400 + "1",
)  # fmt: skip
WORDS = (
    "", " ", "-", ".", ",", ";", ":", '"', "'", "\t", "\n", "\0", "\ufeff", "\u202e", "{", "}",
    "{0}", "{day}", "%s", "%", "<b>", "&", "=1+1", "#N/A", "nan", "inf", "-Infinity", "NaN", "sNaN",
    "true", "null", "1,250", "1.250", "1.250,5", "1 000", "1_000", "(5)", "5-", "50%", "٣", "²",
    "①", "１２", "½", "İ", "ß", "ΐ", "😀", "x" * 300, "A" * 70_000, "CON", "../..", "C:\\", "a/b",
    "0001-01-01", "9999-12-31", "1999-12-31", "2099-12-31", "2000-01-01", "2026-02-30",
    "2026-03-29", "2026-10-25", "10/06/2026", "31/12/99", "20260610", "2026-W24-3",
    "0001-01-01T00:00Z", "9999-12-31T23:59Z", "2026-06-10T00:07+23:59", "00:00", "24:00", "25:61",
    "02:00A", "02:15B", "23:00-01:00", "00:00-24:00", "1-24", "24-1", "D 00:00", "D-99 00:00",
    "D+99 23:59", "D-1 02:30", "PT15M", "PT0M", "P1D", "P9999999999D", "H0", "H25", "Q100",
    "H09-H12", "H12-H09", "HH49", "buy", "sell", "Αγορά", "DAM", "IDA3", "CONTINUOUS", "GR", "BG",
    "Total", "Σύνολο", "MWh", "kW", "Price (€/MWh)", "Quantity (MWh)", "Hour", "Day", "Market",
)  # fmt: skip
_TOKEN = re.compile(r"-?\d+(?:\.\d+)?|\w+")
_ENCODINGS = "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1253", "cp1252"


def a_few(random):
    """Mostly one change, so that the reader gets far."""
    return range(random.choice((1, 1, 1, 1, 2, 2, 3, 6)))


def odd_word(random):
    return random.choice(random.choice((NUMBERS, WORDS)))


def in_bytes(random, data):
    data = bytearray(data)
    for _ in a_few(random):
        at, size = random.randrange(len(data) + 1), random.choice((1, 1, 2, 4, 30))
        match random.randrange(8):
            case 0:
                del data[at:]
            case 1:
                del data[at : at + size]
            case 2:
                data[at:at] = data[at : at + size] * random.choice((1, 2, 2000))
            case 3 | 4:
                data[at : at + size] = random.choice((b"\0", b"\xff", b"\x7f")) * size
            case _:
                data[at : at + size] = random.randbytes(size)
    return bytes(data)


def in_words(random, content):
    for _ in a_few(random):
        tokens = list(_TOKEN.finditer(content, 0, 100_000))
        if tokens and random.random() < 0.75:
            token = random.choice(tokens)
            numeric = token[0][-1].isdigit() and random.random() < 0.7
            new = random.choice(
                NUMBERS if numeric else (odd_word(random), random.choice(tokens)[0])
            )
            content = content[: token.start()] + new + content[token.end() :]
        else:
            content = "\n".join(_in_list(random, content.split("\n")))
    return content


def in_text(random, content):
    """As a file's bytes."""
    if random.random() < 0.15:
        return in_bytes(random, content.encode())
    return encoded(random, in_words(random, content))


def encoded(random, content):
    encoding = random.choice(_ENCODINGS) if random.random() < 0.1 else "utf-8"
    return content.encode(encoding, "replace")


def in_cells(random, rows):
    rows = [list(row) for row in rows]
    for _ in a_few(random):
        cells = [(row, at) for row in rows for at in range(len(row))]
        if not cells:
            break
        row, at = random.choice(cells)
        match random.randrange(10):
            case 0:
                rows = [list(each) for each in _in_list(random, rows)]
            case 1:
                order = _in_list(random, range(len(row)))
                rows = [[each[n] for n in order if n < len(each)] for each in rows]
            case 2:
                new = odd_cell(random)
                for each in rows[1:]:
                    each[at : at + 1] = [new]
            case 3:
                other, there = random.choice(cells)
                row[at] = other[there]
            case 4:
                row[at] = in_words(random, str(row[at]))
            case _:
                row[at] = odd_cell(random)
    return rows


def odd_cell(random):
    if random.random() < 0.7:
        return odd_word(random)
    moments = date(1900, 1, 1), date(9999, 12, 31), date(2026, 10, 25), time(2, 30), time()
    noon = datetime.combine(date(2026, 6, 10), time(12))
    return random.choice((True, 0, -1, 25, 0.5, 1e-7, 46183, 1e15, -1e300, *moments, noon))


def in_tree(random, tree, number):
    """Of dictionaries and lists. `number` makes the file's own kind of one out of its digits."""
    top = [copy.deepcopy(tree)]
    for _ in a_few(random):
        places = list(_places(top))
        holder, key = random.choice(places)
        other, there = random.choice(places)
        old, way = holder[key], random.randrange(10)
        if way == 0 and holder is not top:
            del holder[key]
        elif way == 1:
            holder[key] = copy.deepcopy(other[there])
        elif way == 2 and isinstance(holder, dict):
            holder[random.choice((odd_word(random), str(there)))] = holder.pop(key)
        elif way == 3:
            holder[key] = random.choice(([], {}, [old], {"en": old}, True, "\ud800"))
        elif isinstance(old, list):
            holder[key] = _in_list(random, old)
        elif isinstance(old, str):
            alike = [h[k] for h, k in places if k == key and isinstance(h[k], str)]
            holder[key] = random.choice(
                (odd_word(random), in_words(random, old), random.choice(alike))
            )
        else:
            holder[key] = number(random.choice(NUMBERS))
    return top[0]


def in_zip(random, data):
    """The markup of one part, or else the archive itself."""
    if random.random() < 0.15:
        return in_bytes(random, data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice([n for n in parts if not n.startswith(("docProps", "xl/theme"))])
    name = random.choice([name, *(n for n in parts if n.endswith(("sheet1.xml", "content.xml")))])
    if random.random() < 0.03:
        del parts[name]
    else:
        parts[name] = in_markup(random, parts[name].decode()).encode()
    return zipped(parts)


def in_markup(random, markup):
    """Mostly it stays well-formed."""
    for _ in a_few(random):
        values = list(re.finditer(r'(?<==")[^"<>]*(?=")|(?<=>)[^<>\s][^<>]*(?=<)', markup))
        elements = list(re.finditer(r"<([\w:.]++)[^<>]*(?:/>|>.*?</\1>)", markup[200:], re.DOTALL))
        way = random.randrange(10)
        if way == 0 or not values or not elements:
            markup = in_words(random, markup)
        elif way < 3:
            start, end = (at + 200 for at in random.choice(elements).span())
            markup = markup[:start] + markup[start:end] * random.choice((0, 2)) + markup[end:]
        else:
            value = random.choice(values)
            far = random.choice(("A0", "A1:XFD1048576", "ZZZ9999999", "A4294967296", "B2:A1", "a1"))
            changed = re.sub(r"\d+", random.choice(NUMBERS[:17]), value[0], count=1)
            new = random.choice((odd_word(random), random.choice(values)[0], changed, far))
            markup = markup[: value.start()] + new + markup[value.end() :]
    return markup


def zipped(parts):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
    return buffer.getvalue()


def _in_list(random, items):
    items = list(items)
    if items:
        at, other = random.randrange(len(items)), random.randrange(len(items))
        match random.randrange(5):
            case 0 | 1:
                del items[at]
            case 2:
                items[other:other] = [copy.deepcopy(items[at])] * random.choice((1, 1, 30))
            case 3:
                items[at], items[other] = items[other], items[at]
            case _:
                del items[at:]
    return items


def _places(holder):
    for key in holder if isinstance(holder, dict) else range(len(holder)):
        yield holder, key
        if isinstance(holder[key], dict | list):
            yield from _places(holder[key])
