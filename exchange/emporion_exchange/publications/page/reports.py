"""A month's or a quarter's report: as published, or so far."""

from emporion_exchange.publications.figures import charts_of
from emporion_exchange.publications.library import item_of, reports_on
from emporion_exchange.publications.listing import publications_of, subject_of
from emporion_exchange.publications.page.charts import drawn_chart
from emporion_exchange.publications.page.frame import Visit, address
from emporion_exchange.publications.page.markup import Node, tag
from emporion_exchange.publications.page.parts import card, downloads, note, sheet_table
from emporion_exchange.publications.schedule import SUMMARY
from emporion_exchange.publications.tables.reports import MONTH
from emporion_exchange.publications.vocabulary import SHEETS, TITLES, in_words
from emporion_shared.language import quoted, text, tr
from emporion_shared.refusals import NotFound


def page(visit: Visit) -> list[Node]:
    library = visit.library
    items = {item.period: item for day in library.days(SUMMARY)[::-1] for item in reports_on(day)}
    if not items:
        words = tr("The first figures come on the day after the first delivery day.")
        return [tag("h1", tr("Reports")), note(words)]
    if (period := visit.query.get("period") or next(iter(items))) not in items:
        missing = text("There is no report for {period}", period=quoted(period))
        raise NotFound("unknown_report", missing, field="period")
    item = items[period]
    options = (
        tag(
            "option",
            subject_of(each).translated(),
            value=key,
            selected="" if key == period else None,
        )
        for key, each in sorted(items.items(), key=lambda pair: pair[1].market != MONTH)
    )
    choice = tag("select", options, name="period", aria_label=tr("Month or quarter"))
    form = tag("form", choice, tag("button", tr("Show")), action=address("reports"))
    title = f"{TITLES[item.kind].translated()}: {subject_of(item).translated()}"
    if edition := library.edition(item):
        content = edition.content
        files = publications_of([entry for entry in library.reports() if item_of(entry) == item])
        about = tag("p", downloads(files[-1]))
    else:
        content = library.report_so_far(item)
        about = note(tr("So far. Its file is published on the day after the period ends."))
    charts = (card(chart.title, drawn_chart(chart)) for chart in charts_of(item, content))
    tables = (
        tag(
            "details",
            tag("summary", in_words(SHEETS, each.name)),
            sheet_table(each),
            open=None if n else "",
        )
        for n, each in enumerate(content)
        if each.rows
    )
    return [
        tag("div.heading", tag("h1", title), form),
        about,
        tag("div.columns", charts),
        card(tr("The figures"), tables),
    ]
