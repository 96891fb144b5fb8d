"""Printing what a change of the programme does, and asking whether to make it."""

import sys

import typer

from cli.console import err, fail, out
from shared.domain.revisions import Way
from shared.protocols.admin.programme import DifferenceView, LostEditView, ReviewView, Saved

_WAYS = {Way.SETUP: "at setup", Way.FORM: "in the browser", Way.API: "through the API"}


def print_review(review: ReviewView) -> None:
    out.print(f"Changes to version {review.version}:", style="bold")
    for change in review.changes:
        out.print(f"  {change_text(change)}")
    out.print("Whom they touch:", style="bold")
    for touch in review.touches:
        out.print(f"  {touch.message}.")
    if not review.touches:
        out.print(f"  No voucher, key or balance{'' if review.members_sampled is None else ' that was looked at'}.")
    if review.members_sampled is not None:
        out.print(f"  Only {review.members_sampled:,} members were counted, the earliest and the latest to join.")


def print_lost_edits(lost_edits: list[LostEditView]) -> None:
    err.print("The file wipes edits that were made since it was last applied or fetched:", style="bold yellow")
    for edit in lost_edits:
        made = f" (edited in {version_text(edit.made_in)})" if edit.made_in else ""
        err.print(f"  {change_text(edit.change)}{made}", style="yellow")


def change_text(change: DifferenceView) -> str:
    if change.before is None:
        return f"+ {change.field}: {change.after}"
    if change.after is None:
        return f"- {change.field}: {change.before}"
    return f"~ {change.field}: {change.before} -> {change.after}"


def version_text(saved: Saved) -> str:
    parts = (
        f"version {saved.number}",
        saved.at and f"{saved.at:%Y-%m-%d %H:%M} UTC",
        saved.by and f"by {saved.by}",
        f"from {saved.file_name}" if saved.file_name else saved.way and _WAYS[saved.way],
        saved.restores and f"going back to version {saved.restores}",
    )
    return ", ".join(str(part) for part in parts if part)


def is_interactive() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def confirm(question: str) -> None:
    """A script has nobody to ask, and goes on."""
    if is_interactive() and not typer.confirm(question):
        fail("Nothing is changed.")
