from functions.spec import LEDGER, LEDGER_AND_LISTS, Function, Grant, Mount
from shared.domain.basket import Channel


def resource(module: str, summary: str, *paths: str, grants: frozenset[Grant] = LEDGER_AND_LISTS) -> Function:
    """A function whose module has an `AdminApi` named `api`."""
    name = "admin-" + module.rpartition(".")[2].replace("_", "-")
    mounts = (Mount(path, and_below=not any(other.startswith(f"{path}/{{") for other in paths)) for path in paths)
    return Function(name, module, summary, tuple(mounts), grants, Channel.ADMIN, timeout_s=29)


FUNCTIONS = (
    resource(
        "functions.admin.members",
        "Members, cards, adjustments and vouchers",
        "/admin/members",
        "/admin/members/{memberId}",
        "/admin/cards",
    ),
    resource("functions.admin.purchases", "Purchases and refunds", "/admin/purchases", "/admin/refunds", grants=LEDGER),
    resource("functions.admin.programme", "The programme", "/admin/programme", "/admin/simulate"),
    resource("functions.admin.keys", "Keys", "/admin/keys"),
)
