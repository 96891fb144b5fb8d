from shared.runtime import aws
from shared.runtime.settings import settings
from tests.support.shop import ok
from tests.support.table import all_items


def in_force(shop):
    return ok(shop.admin("GET", "/programme"))["programme"]


def as_release_1_left_it():
    for item in all_items():
        if item.get("kind", {}).get("S") in ("programmeVersion", "programmeFiles"):
            aws.dynamodb().delete_item(TableName=settings().table, Key={"pk": item["pk"], "sk": item["sk"]})
