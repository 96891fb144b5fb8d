from dataclasses import replace

from functions.admin.catalogue import resource
from functions.spec import LEDGER, LEDGER_AND_LISTS, Function, Grant, Mount

_OFFICE = "/office/{programmeId}"
_WALLETS = {Grant.READ_WALLET_SECRETS}


def _pages(module: str, summary: str, *paths: str, grants: frozenset[Grant] = LEDGER_AND_LISTS) -> Function:
    """A function whose module has a `Site` named `site`."""
    mounts = tuple(map(Mount, paths))
    return Function(module.replace(".", "-"), f"functions.pages.{module}", summary, mounts, grants, timeout_s=29)


FUNCTIONS = (
    _pages("guest.join", "Joining, signing in, and the stylesheet", "/join", "/assets", grants=LEDGER),
    _pages("guest.card", "The guest's card and account", "/card", grants=LEDGER_AND_LISTS | _WALLETS),
    _pages("office.home", "Signing in, the overview, staff and the change log", _OFFICE),
    _pages("counter.desk", "The counter", f"{_OFFICE}/counter"),
    replace(_pages("office.members", "Members, import and export", f"{_OFFICE}/members"), memory_mb=2048),
    _pages("office.programme", "Rewards, rules and venues", f"{_OFFICE}/programme"),
    _pages("office.logo", "The logo", f"{_OFFICE}/logo", grants=LEDGER | _WALLETS),
    _pages(
        "office.connections",
        "Tills, webhooks and failed deliveries",
        f"{_OFFICE}/connections",
        grants=LEDGER_AND_LISTS | {Grant.READ_SECRETS, Grant.WRITE_SECRETS},
    ),
    resource("functions.admin.staff", "Who may sign in to the back office", "/admin/staff"),
)
