"""`tillpoints report`"""

import time
from typing import Annotated

import typer
from rich import box
from rich.table import Column, Table

from cli.connection import DEV_URL, Admin, AdminKey, Url
from cli.console import err, fail, out
from shared.domain.accounting.report import Figures, Report, Total, VenueTotal
from shared.domain.accounting.trade import Amounts, RewardTotals
from shared.spreadsheets.writing import csv_text

app = typer.Typer()

_POLL_S = 0.5
_POINTS = ("earned", "spent", "expired", "imported", "adjusted", "outstanding")


@app.command()
def report(
    key: AdminKey,
    url: Url = DEV_URL,
    first_day: Annotated[str, typer.Option("--from", help="YYYY-MM-DD. By default, 29 days before --to.")] = "",
    last_day: Annotated[str, typer.Option("--to", help="YYYY-MM-DD, included. By default, today.")] = "",
    venue: Annotated[str, typer.Option(help="Only this venue.")] = "",
    as_csv: Annotated[bool, typer.Option("--csv", help="A line for each day and venue, and no totals.")] = False,
    recount: Annotated[bool, typer.Option("--recount", help="First rebuild it from the entries.")] = False,
) -> None:
    """Print visits, sales, members, rewards and points, by day and venue."""
    query = {"from": first_day, "to": last_day, "venueId": venue}
    admin = Admin(url, key)
    if recount:
        _recount(admin)
    found = Report.model_validate(admin.call("GET", "/admin/report", params=query))
    if as_csv:
        typer.echo(_csv(found).encode(), nl=False)
        return
    for table in (_visits(found), _rewards(found), _points(found)):
        if table.row_count:
            out.print(table)


def _csv(found: Report) -> str:
    lines = [(day.day, venue) for day in found.days for venue in day.venues]
    currencies = sorted({currency for _, venue in lines for currency in venue.sales})
    header = ("Day", "Venue", *map(str.capitalize, _POINTS), "Visits", *(f"Sales {code}" for code in currencies))
    rows = (
        (day, venue.venue_id, *_numbers(venue), venue.visits, *(venue.sales.get(code, 0) for code in currencies))
        for day, venue in lines
    )
    return csv_text([header, *rows])


def _visits(found: Report) -> Table:
    numbers = ["Visits", "Sales", "Average bill", "Active", "New", "Returning"]
    table = _table(f"Visits and members, {_period(found)}", ["Venue"], numbers)
    for name, figures in _places(found):
        members = (figures.members.active, figures.members.new, figures.members.returning)
        if figures.visits:
            money = (_money(figures.sales), _money(figures.average_bill))
            table.add_row(name, f"{figures.visits:,}", *money, *map("{:,}".format, members))
    return table


def _rewards(found: Report) -> Table:
    table = _table("Rewards", ["Venue", "Reward"], ["Taken", "Cost"])
    for name, figures in _places(found):
        for reward in figures.rewards.each:
            table.add_row(name, reward.reward_id, f"{reward.taken:,}", _cost(reward))
        if len(figures.rewards.each) > 1:
            table.add_row(name, "(all)", f"{figures.rewards.taken:,}", _cost(figures.rewards))
    return table


def _points(found: Report) -> Table:
    table = _table(f"Points, {_period(found)}", ["Day", "Venue"], list(map(str.capitalize, _POINTS)))
    table.columns[0].min_width = 10
    days = [(str(day.day), venue) for day in found.days for venue in day.venues]
    for section in (days, [("Period", venue) for venue in found.venues]):
        for when, venue in section:
            table.add_row(when, venue.venue_id or "(none)", *map("{:,}".format, _numbers(venue)))
        table.add_section()
    table.add_row("Total", "", *map("{:,}".format, _numbers(found.total)), style="bold")
    if worth := found.total.outstanding_value:
        table.caption = f"The outstanding points are worth {_money(worth, ' or ')}."
    return table


def _table(title: str, names: list[str], numbers: list[str]) -> Table:
    columns = [Column(name, overflow="fold") for name in names]
    columns += [Column(name, justify="right", overflow="fold") for name in numbers]
    return Table(*columns, title=title, box=box.SIMPLE_HEAD, padding=0)


def _period(found: Report) -> str:
    return f"{found.first_day} to {found.last_day}"


def _places(found: Report) -> list[tuple[str, Total | VenueTotal]]:
    return [*((venue.venue_id or "(none)", venue) for venue in found.venues), ("Total", found.total)]


def _money(amounts: Amounts, between: str = "\n") -> str:
    return between.join(f"{amount:,} {currency}" for currency, amount in amounts.items())


def _cost(rewards: RewardTotals) -> str:
    unknown = "not known" if rewards.cost_unknown == rewards.taken else f"not known for {rewards.cost_unknown:,}"
    return "\n".join(filter(None, [_money(rewards.cost), unknown if rewards.cost_unknown else ""])) or "0"


def _recount(admin: Admin) -> None:
    state = admin.call("POST", "/admin/report/recount")
    err.print("Recounting. It goes on by itself if you stop this command.")
    with err.status("Waiting for a worker") as status:
        while state["underWay"]:
            if state["stalled"]:
                fail("The recount has made no progress for ten minutes. Run `tillpoints doctor`")
            time.sleep(_POLL_S)
            state = admin.call("GET", "/admin/report/recount")
            status.update(f"Recounted {state['members']:,} members")
    for member_id in state["incompleteMembers"]:
        err.print(f"Member {member_id}: an entry is missing or cannot be read, and is not in the report")


def _numbers(figures: Figures) -> list[int]:
    return [getattr(figures, name) for name in _POINTS]
