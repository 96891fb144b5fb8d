"""The audit finds what is lost or altered beyond one account, and raises no false alarm."""

import re
from contextvars import Context
from datetime import timedelta

import pytest

from shared.services.accounting import audit as auditing
from shared.services.accounting import shared_counts
from shared.store.reader import Reader
from tests.support.books import alter, audit, counters, export, remove, report, rows_of, spoil, store, stored
from tests.support.pages import office_of
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import ok
from tests.support.table import all_items


@pytest.fixture
def members(shop, workers, clock):
    """Three, who bought on two days at two venues. All of it is in the report."""
    members = [shop.enrol(points=points) for points in (100, 200, 400)]
    for member in members:
        shop.buy(member, "10.00", at="2026-05-20T10:00:00Z")
        shop.buy(member, "500", venueId="brno")
    workers.drain()
    return members


def found(shop):
    return [(difference["check"], difference["memberId"]) for difference in audit(shop)["differences"]]


def page_by_page(shop, between=lambda: None):
    pages = [ok(shop.admin("GET", "/audit", params={"limit": 1}))]
    while cursor := pages[-1]["nextCursor"]:
        between()
        pages.append(ok(shop.admin("GET", "/audit", params={"limit": 1, "cursor": cursor})))
    return [each["detail"] for page in pages for each in page["differences"]], pages[-1]["notCompared"]


def test_a_deleted_account_is_named_even_if_it_never_had_a_point(shop, workers, members):
    idle = shop.enrol()
    workers.drain()
    assert page_by_page(shop) == ([], [])

    for member in (members[1], idle):
        remove(stored("account", member)[0])

    assert sorted(found(shop)) == sorted([("account", members[1].id), ("account", idle.id)])


def test_a_member_of_whom_nothing_is_left_shows_in_the_report(shop, members):
    for kind in ("account", "entry", "reportBookmark"):
        for item in stored(kind, members[0]):
            remove(item)

    assert set(found(shop)) == {("report", None)}


@pytest.mark.parametrize(
    "damage", [remove, spoil, lambda item: alter(item, earned=1), lambda item: alter(item, earned=1, spent=-1)]
)
@pytest.mark.parametrize("which", ["days", "months", ""])
def test_an_altered_or_missing_counter_is_found(shop, members, which, damage):
    for item in counters(f"report#{which}"):
        if item["sk"]["S"].endswith("/old-town"):
            damage(item)

    assert set(found(shop)) == {("report", None)}


def test_a_bookmark_that_would_keep_new_entries_out_is_found(shop, members):
    store(stored("reportBookmark", members[0])[0], number=50)

    assert found(shop) == [("report", members[0].id)]


def test_sales_between_the_pages_raise_no_alarm_and_hide_no_earlier_fault(shop, workers, members):
    def sell():
        for member in members:
            shop.buy(member, "3.00")
        workers.drain()

    assert page_by_page(shop, sell) == ([], ["the report for 2026-06-10, which changed meanwhile"])
    for item in counters("report#"):
        if item["sk"]["S"].startswith("2026-05"):
            alter(item, earned=5)
    assert page_by_page(shop, sell)[0] == ["The report for 2026-05 adds up to +35, but the entries to +30"]


def test_a_long_history_is_audited_in_small_parts_with_the_same_result(shop, workers, members, monkeypatch):
    for month in ("2025-12", "2026-02", "2026-03"):
        shop.buy(members[0], "10.00", at=f"{month}-20T10:00:00Z")
    workers.drain()
    whole, read, months_read = audit(shop), Reader.readings, []

    def note_months(*arguments):
        readings = read(*arguments)
        months_read.append({sort[:7] for sort in readings})
        return readings

    monkeypatch.setattr(Reader, "readings", note_months)
    monkeypatch.setattr(shared_counts, "_VENUE_MONTHS_AT_ONCE", 1)
    monkeypatch.setattr(auditing, "_ENTRIES_A_PAGE", 1)

    assert (audit(shop), whole["differences"], max(map(len, months_read))) == (whole, [], 1)
    assert ok(shop.admin("GET", "/audit"))["accounts"] == 0
    remove(next(item for item in counters("report#months") if item["sk"]["S"] == "2026-02/old-town"))
    alter(next(item for item in counters("report#visits") if item["sk"]["S"] == "2025-12-20/old-town"), visits=1)
    assert page_by_page(shop) == (
        [
            "The report's month 2026-02 at old-town is not the sum of its days",
            "The report for 2025-12 has other visits, sales or rewards than the entries",
        ],
        [],
    )


def test_a_counter_that_went_up_and_down_again_has_not_stood_still(shop, workers, members):
    moves = [5, -5]

    def adjust():
        if moves:
            shop.adjust(members[1], moves.pop(0))
            workers.drain()

    assert page_by_page(shop, adjust)[0] == []


def test_a_sale_while_the_counters_are_read_raises_no_alarm(shop, workers, members, monkeypatch):
    read = Reader.readings

    def sell_then_read(*arguments):
        shop.buy(members[0], "3.00")
        Context().run(workers.drain)  # Outside the audit's role.
        return read(*arguments)

    monkeypatch.setattr(Reader, "readings", sell_then_read)

    assert found(shop) == []


def test_a_change_of_the_time_zone_is_no_difference(shop, members):
    shop.change_programme(timezone="Pacific/Kiritimati")
    assert page_by_page(shop) == ([], [])

    for item in counters("report#"):
        alter(item, earned=1)
    assert found(shop) == [("report", None)]


@pytest.mark.parametrize(
    "change", [{"data": {"S": "{"}}, {"data": {"S": "{}"}}, {"data": {"N": "1"}}, {"v": {"N": "99"}}]
)
@pytest.mark.parametrize("kind", ["account", "entry"])
def test_an_unreadable_item_is_named_and_the_rest_goes_on(shop, members, kind, change):
    spoil(stored(kind, members[1])[0], **change)
    store(stored("account", members[2])[0], debt=1)

    assert set(found(shop)) == {("unreadable", members[1].id), ("balance", members[2].id), ("lots", members[2].id)}
    listed, entries = (2, 9) if kind == "account" else (3, 8)
    assert len(ok(shop.admin("GET", "/members"))["items"]) == len(rows_of(export(shop, "members"))) == listed
    assert len(rows_of(export(shop, "entries"))) == entries
    assert office_of(shop).open("/members").links(members[0].id)
    short = shop.admin("GET", "/exports/members" if kind == "account" else "/exports/entries")
    assert short.headers["x-unreadable-members"] == members[1].id
    what = "/export/members" if kind == "account" else "/export/entries"
    warned = office_of(shop).open("/members/import").submit(what)
    assert members[1].id in warned.response.text
    assert len(rows_of(warned.submit(what).response.content)) == (listed if kind == "account" else entries)


def test_the_report_names_a_counter_that_cannot_be_read_until_a_recount(shop, workers, members):
    before = report(shop)
    for counter in counters("report#day"):
        spoil(counter)

    assert "--recount" in ok(shop.admin("GET", "/report"), 409)["detail"]
    assert "--recount" in office_of(shop).open().text
    ok(shop.admin("POST", "/report/recount"))
    workers.drain()
    assert report(shop) == before


def test_an_unreadable_line_is_left_out_of_the_changes_and_the_versions(shop):
    for points in (11, 12):
        shop.enrol(points)
        shop.change_programme(name=f"Door {points}")
    for item in all_items():
        if item.get("kind", {}).get("S") in ("change", "programmeVersion") and re.search(r"(\+|Door )11", str(item)):
            spoil(item, data={"S": "{"})

    changes = office_of(shop).open("/changes").text
    assert ("by +11" in changes, "by +12" in changes) == (False, True)
    assert [each["number"] for each in ok(shop.admin("GET", "/programme/versions"))["items"]] == [3, 1]


def test_a_cursor_from_elsewhere_is_refused(shop, members):
    foreign = ok(shop.admin("GET", "/members", params={"limit": 1}))["nextCursor"]

    assert [shop.admin("GET", "/audit", params={"cursor": each}).status_code for each in (foreign, "ž", "e30")] == [
        400
    ] * 3


def test_an_entry_that_the_stream_lost_is_counted_by_the_sweep_once(shop, workers, clock, members):
    shop.buy(members[0], "7.00")
    workers.miss_stream()
    clock.shift(timedelta(minutes=6))

    assert workers.sweep() == {"reviewed": 0, "failed": 0, "finished": True}
    assert report(shop)["total"]["outstanding"] == audit(shop)["balance"] == 797
    assert not [item for item in all_items() if "dueAt" in item]


def test_entries_that_release_1_counted_after_a_rollback_are_not_counted_again(shop, workers, clock, members):
    shop.buy(members[0], "7.00")
    due = stored("entry", members[0])[-1]
    workers.drain()
    store(due)  # Release 1 leaves it in the index, in a shard that its own sweep does not read.
    workers.miss_stream()
    clock.shift(timedelta(days=3))

    workers.sweep()

    assert (int(due["dueShard"]["S"]) >= 8, due["v"]) == (True, {"N": "1"})
    assert report(shop)["total"]["outstanding"] == 797
    assert not [item for item in all_items() if "dueAt" in item]


def test_a_hold_that_an_undone_adjustment_took_points_from_is_no_difference(open_shop):
    shop = open_shop(allowNegativeBalance=False)
    member = shop.enrol(points=100)
    ok(Kiosk(shop).open(member).hold([reward_line("five-off")]))

    ok(shop.undo(member))

    assert (shop.points_and_held(member), found(shop)) == ((0, 0), [])


def limited(limit=5, price=10):
    effect = {"kind": "amountOff", "amount": {"EUR": "1.00"}}
    return [{"id": "rare", "title": {"en": "Rare"}, "pricePoints": price, "effect": effect, "totalLimit": limit}]


def use_and_hold(shop):
    member = shop.enrol(points=100)
    shop.buy(member, "20.00", rewardIds=["rare"])
    shop.refund(shop.buy(member, "20.00", rewardIds=["rare"]))
    ok(Kiosk(shop).open(member).hold([reward_line("rare")]))
    return member


def stock_faults(shop, changes):
    """For which changes of the counter, which stands at 2, the audit objects."""
    (item,), objects = counters("stock#"), []
    for change in changes:
        alter(item, taken=change)
        objects.append(found(shop) == [("stock", None)])
    return objects


def test_the_stock_of_a_members_reward_is_checked_exactly(open_shop):
    shop = open_shop(rewards=limited())
    use_and_hold(shop)
    shop.change_programme(rewards=limited(50))

    assert stock_faults(shop, [-3, -2, -1, 0, 1]) == [True, True, True, False, True]
    remove(counters("stock#")[0])
    assert found(shop) == [("stock", None)]


def test_an_exchange_takes_stock_once_and_handing_back_returns_it(open_shop):
    shop = open_shop(rewards=limited())
    member = shop.enrol(points=100)
    used, _, handed_back = (ok(shop.exchange(member, "rare"), 201)["code"] for _ in range(3))
    shop.buy(member, "20.00", voucherCodes=[used])
    ok(shop.admin("DELETE", f"/members/{member.id}/vouchers/{handed_back}"))

    assert stock_faults(shop, [-1, 0, 1]) == [True, False, True]


def test_a_voucher_used_while_its_reward_was_deleted_is_no_difference(open_shop):
    shop = open_shop(rewards=limited())
    member = shop.enrol()
    code = ok(shop.admin("POST", f"/members/{member.id}/vouchers", {"rewardId": "rare"}), 201)["code"]
    shop.change_programme(rewards=[])
    shop.buy(member, "20.00", voucherCodes=[code])
    shop.change_programme(rewards=limited())

    assert found(shop) == []


def test_stock_that_guests_without_a_card_could_take_has_no_upper_bound(open_shop):
    shop = open_shop(rewards=limited(price=0))
    shop.change_programme(rewards=limited())
    use_and_hold(shop)

    assert stock_faults(shop, [-1, 0, 1]) == [True, False, False]


def test_uses_from_before_the_limit_are_no_difference(open_shop):
    shop = open_shop(rewards=limited(None))
    shop.buy(shop.enrol(points=10), "20.00", rewardIds=["rare"])
    shop.change_programme(rewards=limited())
    use_and_hold(shop)

    assert stock_faults(shop, [-2, 0, 2]) == [True, False, True]


def test_stock_that_moves_during_the_audit_is_not_compared(open_shop):
    shop = open_shop(rewards=limited(50))
    member = use_and_hold(shop)
    shop.enrol()

    assert page_by_page(shop, lambda: shop.buy(member, "20.00", rewardIds=["rare"])) == (
        [],
        ["the stock of the reward rare, which changed meanwhile"],
    )


@pytest.mark.parametrize("order", [1, -1])
def test_a_merge_during_the_audit_raises_no_alarm_and_the_next_audit_is_exact(open_shop, order):
    shop = open_shop(rewards=limited())
    pair = [shop.enrol(points=100) for _ in range(2)]
    for member in pair:
        shop.buy(member, "20.00", rewardIds=["rare"])

    assert page_by_page(shop, lambda: ok(shop.merge(*pair[::order]))) == (
        [],
        ["the stock of the reward rare, which changed meanwhile"],
    )
    assert stock_faults(shop, [-1, 0, 1]) == [True, False, True]
