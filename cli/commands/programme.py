"""`tillpoints programme check|apply|show|versions|restore`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from cli import programme_review
from cli.connection import DEV_URL, Admin, AdminKey, Url
from cli.console import fail, out
from cli.programme_file import load_file, load_programme, print_warnings
from cli.programme_review import change_text, confirm, print_lost_edits, print_review, version_text
from shared.domain.programme import Programme
from shared.domain.programme_edits.files import STAMP_FIELD
from shared.protocols.admin.programme import ProgrammeView, ReviewView, VersionSummary, VersionView

app = typer.Typer(
    name="programme", help="Check, apply and show programme files (JSON or TOML), and go back.", no_args_is_help=True
)

Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask. Without a terminal nothing is asked anyway.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Only say what would change, and whom it touches.")]

_STALE = "Nothing is changed. Copy those edits into the file, fetch it anew with `programme show`, or add --overwrite."


@app.command()
def check(file: Path) -> None:
    """Say whether a file is a valid programme, or which fields are at fault. It needs no service."""
    out.print(f"{file}: {_outline(load_programme(file))}")


@app.command()
def apply(
    file: Path,
    key: AdminKey,
    url: Url = DEV_URL,
    version: Annotated[int | None, typer.Option(help="Refuse unless the programme is at this version.")] = None,
    yes: Yes = False,
    dry_run: DryRun = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Even if it wipes edits made elsewhere.")] = False,
) -> None:
    """Replace the programme in force with a file's, after saying what changes and whom it touches."""
    (programme, stamp), admin = load_file(file), Admin(url, key)
    described = {"name": file.name[:200], "stamp": stamp}
    draft = {"programme": programme.model_dump(mode="json", exclude_defaults=True), "file": described}
    review = ReviewView.model_validate(admin.call("POST", "/admin/programme/review", json=draft))
    print_warnings(file, review.warnings)
    is_repeat = version == review.version - 1 and not review.changes
    if version not in (None, review.version) and not is_repeat:
        fail(f"The programme is at version {review.version}, not {version}: read it again")
    agreed = draft | {"version": review.version, "file": described | {"overwrite": bool(review.lost_edits)}}
    if not review.changes:
        if review.known_version != review.version and not dry_run:
            admin.call("PUT", "/admin/programme", json=agreed)  # So the service learns that the file has caught up.
        out.print(f"Version {review.version} is the same already.")
    elif _is_agreed(review, yes=yes, dry_run=dry_run, overwrite=overwrite):
        saved = admin.call("PUT", "/admin/programme", json=agreed)
        out.print(f"Version {saved['version']} is in force: {_outline(programme)}")


@app.command()
def show(
    file: Annotated[Path | None, typer.Argument(help="By default, the programme in force.")] = None,
    key: AdminKey = "",
    url: Url = DEV_URL,
    version: Annotated[int | None, typer.Option(help="An earlier version, instead of the one in force.")] = None,
) -> None:
    """Print a programme as JSON that `apply` takes."""
    if file and version is not None:
        fail("Give either a file or --version")
    if file:
        programme, stamp = load_file(file)
    elif version is not None:
        programme, stamp = _version(Admin(url, key), version).programme, None
    else:
        in_force = ProgrammeView.model_validate(Admin(url, key).call("GET", "/admin/programme"))
        programme, stamp = in_force.programme, in_force.stamp
    document = programme.model_dump(mode="json", exclude_defaults=True) | ({STAMP_FIELD: stamp} if stamp else {})
    out.print(json.dumps(document, indent=2, ensure_ascii=False))


@app.command()
def versions(
    key: AdminKey, url: Url = DEV_URL, limit: Annotated[int, typer.Option(min=1, help="How many to list.")] = 20
) -> None:
    """List the programme's versions, newest first, with who changed what."""
    admin, cursor = Admin(url, key), ""
    while limit > 0 and cursor is not None:
        page = admin.call("GET", "/admin/programme/versions", params={"limit": min(limit, 100), "cursor": cursor})
        for summary in map(VersionSummary.model_validate, page["items"]):
            out.print(version_text(summary), style="bold")
            for change in summary.changes or ():
                out.print(f"  {change_text(change)}")
        limit, cursor = limit - len(page["items"]), page["nextCursor"]


@app.command()
def restore(number: int, key: AdminKey, url: Url = DEV_URL, yes: Yes = False, dry_run: DryRun = False) -> None:
    """Go back to an earlier version, after saying what changes and whom it touches. It is saved as a new one."""
    admin = Admin(url, key)
    review = (earlier := _version(admin, number)).going_back
    if not review.changes:
        out.print(f"Version {review.version} is the same already.")
        return
    print_warnings(f"Version {number}", review.warnings)
    if _is_agreed(review, yes=yes, dry_run=dry_run):
        saved = admin.call("POST", f"/admin/programme/versions/{number}/restore", json={"version": review.version})
        out.print(f"Version {saved['version']} is in force: {_outline(earlier.programme)}")


def _version(admin: Admin, number: int) -> VersionView:
    return VersionView.model_validate(admin.call("GET", f"/admin/programme/versions/{number}"))


def _is_agreed(review: ReviewView, *, yes: bool, dry_run: bool, overwrite: bool = False) -> bool:
    """Wiping an edit takes `--overwrite` or a person's answer: `--yes` was written before the edit was made."""
    print_review(review)
    if review.lost_edits:
        print_lost_edits(review.lost_edits)
        if not overwrite and (yes or dry_run or not programme_review.is_interactive()):
            fail(_STALE)
    if dry_run:
        out.print("Nothing is changed: this was a dry run.")
    elif not yes:
        confirm("Wipe those edits, and save?" if review.lost_edits else "Save?")
    return not dry_run


def _outline(programme: Programme) -> str:
    counts = {"venue": len(programme.venues), "reward": len(programme.rewards), "promotion": len(programme.promotions)}
    parts = (f"{count} {noun}{'' if count == 1 else 's'}" for noun, count in counts.items())
    return f"{programme.name}, with {', '.join(parts)}."
