"""Each row's entity and side: from its cells, or the titles, or else what the caller assumes."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from emporion_shared.bid_sheets.columns import ENTITY, SIDE
from emporion_shared.bid_sheets.setting import Directory
from emporion_shared.bid_sheets.worksheet import Worksheet
from emporion_shared.language import quoted, text
from emporion_shared.orders import Side
from emporion_shared.refusals import Refusal
from emporion_shared.sheets.cells import WrongCell, shown
from emporion_shared.sheets.choice_cells import ChoiceReader
from emporion_shared.sheets.columns import Column

T = TypeVar("T")

_SIDES = ChoiceReader(SIDE)


def entities_of(sheet: Worksheet) -> list[str | None]:
    directory = None if sheet.setting.entities is None else Directory(sheet.setting.entities)
    find: Callable[[str], str] = directory.id_of if directory else str
    if sheet.has(ENTITY):
        return sheet.converted(ENTITY.name, find, required=True)
    titled = _titled(sheet, ENTITY, find, directory.knows if directory else lambda _: False)
    if not titled and (entity := sheet.setting.entity):
        name = directory.by_id[entity].name if directory and entity in directory.by_id else ""
        sheet.warn(
            text("The sheet names no entity, so {entity} is assumed.", entity=name or entity)
        )
        titled = [entity]
    elif not titled:
        sheet.missing(ENTITY)
    return [titled[0] if titled else None] * len(sheet.lines)


def stated_sides(sheet: Worksheet) -> list[Side | None] | None:
    """None if the sheet says nothing of them."""
    if sheet.has(SIDE):
        return sheet.converted(SIDE.name, Side, required=True)
    if titled := _titled(sheet, SIDE, _side, _is_side):
        return [titled[0]] * len(sheet.lines)
    first_row = sheet.sheet.rows[sheet.lines[0] - 1] if sheet.lines else ()
    for at, (name, cell) in enumerate(zip(sheet.header.names, first_row, strict=False)):
        if name is None and _is_side(shown(cell)):
            sheet.fault_at(
                sheet.header.line, at, text("If this column holds the side, head it Side")
            )
            return [None] * len(sheet.lines)
    return None


def sides_of(sheet: Worksheet) -> list[Side | None]:
    if (stated := stated_sides(sheet)) is not None:
        return stated
    if side := sheet.setting.side:
        sheet.warn(text("The sheet names no side, so {side} is assumed.", side=SIDE.choices[side]))
    else:
        sheet.missing(SIDE)
    return [side] * len(sheet.lines)


def check_sides(sheet: Worksheet, used: Iterable[tuple[str, Side, int]]) -> None:
    """`used` has the entity, the side and the first line of each bid."""
    entities = {entity.id: entity for entity in sheet.setting.entities or ()}
    for entity_id, side, line in used if entities else ():
        if (entity := entities.get(entity_id)) is None:
            continue
        names = {"entity": entity.name or entity.id, "side": SIDE.choices[side]}
        if side not in entity.sides:
            words = text("{entity} may not bid on the {side} side", **names)
            sheet.fault_at(line, sheet.positions.get(SIDE.name), words)
        elif side not in entity.usual_sides:
            sheet.warn(text("{side} is not the usual side of {entity}.", **names))


def _titled(
    sheet: Worksheet, column: Column, read: Callable[[str], T], fits: Callable[[str], bool]
) -> list[T | None]:
    """What the titles give, the first of which counts. A cell without a label has to fit."""
    titles = sheet.titles
    found: list[T | None] = []
    loose = (each for each in titles.free if fits(each.words))
    for said in titles.counting(titles.labelled(column), loose):
        try:
            found.append(read(said.words))
            if len(found) == 1 and titles.is_among_rows(said):
                words = text(
                    "This title holds for only some rows; add the column {column}",
                    column=column.title,
                )
                raise Refusal("titles_differ", words)
            if found[0] not in (None, found[-1]):
                words = text(
                    "{typed} contradicts another title; add the column {column}, or give each "
                    "table its own worksheet",
                    typed=quoted(said.words), column=column.title,
                )  # fmt: skip
                raise Refusal("titles_differ", words)
        except Refusal as refusal:
            found.append(None)
            sheet.fault_at(said.line, said.position, refusal.text)
    return found


def _side(typed: str) -> Side:
    try:
        return Side(_SIDES.one(typed))
    except WrongCell as wrong:
        raise Refusal("unknown_side", wrong.text) from None


def _is_side(typed: str) -> bool:
    try:
        return len(typed) > 1 and bool(_side(typed))
    except Refusal:
        return False
