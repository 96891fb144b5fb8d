from functions.admin.catalogue import resource
from functions.spec import Grant

FUNCTIONS = (
    resource(
        "functions.watch.watch",
        "What looks wrong",
        "/admin/watch",
        grants=frozenset({Grant.GET_ITEMS, Grant.QUERY_ITEMS}),
    ),
)
