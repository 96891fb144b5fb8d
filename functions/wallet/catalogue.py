from functions.admin.catalogue import resource
from functions.spec import LEDGER, LEDGER_AND_LISTS, Every, Function, Grant, Mount

_CREDENTIALS = frozenset({Grant.READ_WALLET_SECRETS})

FUNCTIONS = (
    resource(
        "functions.wallet.wallet",
        "A member's wallet passes",
        *("/admin/members/{memberId}/wallet", "/admin/wallets"),
        grants=LEDGER | _CREDENTIALS,
    ),
    resource("functions.wallet.logo", "The programme's logo", "/admin/logo", grants=LEDGER),
    Function("logo", "functions.wallet.pictures", "Show the logo", (Mount("/logo"),), frozenset({Grant.GET_ITEMS})),
    Function(
        "wallet-apple",
        "functions.wallet.apple",
        "Apple's web service for passes",
        (Mount("/wallet"),),
        LEDGER_AND_LISTS | _CREDENTIALS,
    ),
    Function(
        "wallet-certificate",
        "functions.wallet.certificate",
        "Watch the end of Apple's pass certificate",
        (Every(minutes=30),),
        _CREDENTIALS,
    ),
)
