"""`tillpoints audit`"""

import typer

from cli.connection import DEV_URL, Admin, AdminKey, Url
from cli.console import err, fail, out

app = typer.Typer()


@app.command()
def audit(key: AdminKey, url: Url = DEV_URL) -> None:
    """Check the accounts, the report and the stock. Any difference is listed, and the exit status is 1."""
    from shared.domain.accounting.audit import Check
    from shared.services.accounting.audit import Audit, AuditPage

    admin, total = Admin(url, key), Audit()
    cursor: str | None = ""
    with err.status("Auditing") as status:
        while cursor is not None:
            page = AuditPage.model_validate(admin.call("GET", "/admin/audit", params={"limit": 100, "cursor": cursor}))
            total.add(page)
            cursor = page.next_cursor
            status.update(f"Audited {total.accounts:,} accounts")
    for difference in total.differences:
        out.print(f"Member {difference.member_id}: {difference.detail}" if difference.member_id else difference.detail)
    out.print(
        f"Accounts: {total.accounts:,}. Entries: {total.entries:,}. "
        f"Points outstanding: {total.balance:,}, of which held: {total.held_points:,}."
    )
    if total.unreported_entries:
        out.print(f"Entries that the report has yet to count: {total.unreported_entries:,}.")
    if behind := total.entries_without_visits:
        out.print(f"Entries whose visits the report lacks: {behind:,}. `tillpoints report --recount` adds them.")
    if total.not_compared:
        out.print(f"Not compared this time: {'; '.join(total.not_compared)}.")
    if any(difference.check is Check.REPORT for difference in total.differences):
        out.print("`tillpoints report --recount` rebuilds the report from the entries.")
    if total.differences:
        fail(f"The books do not balance. Differences: {len(total.differences):,}.")
    out.print("The books balance.", style="green")
