"""Whether the programme pays: visits, spend, members and what rewards cost, and then the points."""

from datetime import timedelta

from functions.pages.office.charts import Scale, percent
from functions.pages.office.gate import Office, staff
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.runtime import clock
from shared.services.accounting import report
from shared.services.programme_edits import first_steps
from shared.services.upgrading import backfills

_PERIODS = {"7": "Last 7 days", "30": "Last 30 days", "90": "Last 90 days"}

pages = Pages("/office/<programme>")


@pages.get("", staff)
def show_overview(office: Office) -> Reply:
    asked, venue_id = office.request.query_value("days") or "", office.request.query_value("venue")
    days = asked if asked in _PERIODS else "30"
    office.form.suggest({"days": [days], "venue": [venue_id or ""]})
    today, period, day = office.programme.day_of(clock.now()), timedelta(days=int(days)), timedelta(days=1)
    return office.page(
        "overview",
        report=report.read(office.tenant, today - period + day, today, venue_id),
        visits_before=report.visits(office.tenant, today - 2 * period + day, today - period, venue_id),
        is_recounting=backfills.is_recount_owed(office.tenant),
        first_steps=first_steps.left(office.tenant) if office.user.is_owner else [],
        one_venue=venue_id,
        periods=_PERIODS,
        scale_for=Scale.covering,
        percent=percent,
    )
