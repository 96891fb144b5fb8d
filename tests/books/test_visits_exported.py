from tests.books.test_visits import noon
from tests.support.books import (
    export,
    rows_of,
    send_file,
)
from tests.support.shop import ok


def test_the_members_export_ends_with_visits_spend_and_the_last_visit_and_imports_again(shop, open_shop, clock):
    regular, _ = shop.enrol(name="Eva"), shop.enrol(name="Ivo")
    shop.buy(regular, "12.50", at=noon(4))
    shop.buy(regular, "300", venueId="brno", at=noon(2))
    shop.refund(shop.buy(regular, "8"))
    exported, elsewhere = export(shop, "members"), open_shop()
    titles = ("Visits", "Spend CZK", "Spend EUR", "Other spend", "Last visit")

    assert {row["Name"]: [row[title] for title in titles] for row in rows_of(exported)} == {
        "Eva": ["2", "300.00", "12.50", "", "2026-06-08"],
        "Ivo": ["0", "0.00", "0.00", "", ""],
    }
    assert ok(send_file(elsewhere, exported))["added"] == 2
    assert {row["Name"]: row["Points"] for row in rows_of(export(elsewhere, "members"))} == {"Eva": "24", "Ivo": "0"}


def test_a_venue_that_closes_during_an_export_shifts_no_column(shop, monkeypatch):
    monkeypatch.setattr("shared.services.moving.exports.MEMBERS_IN_A_PIECE", 1)
    for _ in range(2):
        shop.buy(shop.enrol(), "300", venueId="brno")
    first = shop.admin("GET", "/exports/members")
    shop.change_programme(venues=[{"id": "old-town", "name": "Old Town", "currency": "EUR"}])
    second = shop.admin("GET", "/exports/members", params={"cursor": first.headers["x-next-cursor"]})

    assert [row["Spend CZK"] for row in rows_of(first.content + second.content)] == ["300.00"] * 2
    assert [row["Other spend"] for row in rows_of(export(shop, "members"))] == ["300.00 CZK"] * 2
