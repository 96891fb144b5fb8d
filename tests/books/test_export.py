import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from shared.services.moving import exports
from shared.services.points import listings
from shared.spreadsheets.writing import escaped, unescaped
from tests.support.books import export, rows_of, send_file
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import ok

FORMULAS = ["=1+1", "+420 777", "-2+3", "@SUM(A1)", "Ann;=1+1", "'=1", '"=1']


def test_what_is_exported_imports_again(open_shop):
    shop, new = open_shop(), open_shop()
    member = shop.enrol(150, name='Zoë "Z", Ř', email="z@example.com", birthday="1990-02-01", language="sk")
    ok(Kiosk(shop).open(member).hold([reward_line("five-off")]))
    shop.block(shop.enrol(5))
    for card, name in zip(["0012", "1234567890123456", "1.2E5", "12.0", "-7", "Total", "N/A"], FORMULAS, strict=True):
        shop.enrol(cardNumber=card, name=name)
    data = export(shop, "members")

    assert (ok(send_file(new, data))["added"], ok(send_file(shop, data))["skipped"]) == (9, 9)

    def carried(of):
        listed = ok(of.admin("GET", "/members"))["items"]
        fields = ("name", "email", "birthday", "language", "blocked")
        return {m["cardNumber"]: [m["points"] + m["heldPoints"], *map(m.get, fields)] for m in listed}

    assert carried(new) == carried(shop)


@pytest.mark.parametrize("what", ["members", "entries"])
def test_no_cell_is_a_formula_however_a_spreadsheet_splits_the_file(shop, what):
    for text in FORMULAS:
        member = shop.enrol(name=text)
        ok(shop.admin("POST", f"/members/{member.id}/adjustments", {"id": text, "points": 1, "reason": f"a\n{text}"}))
    text = export(shop, what).decode("utf-8-sig")

    for delimiter in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []
    assert "'=1+1" in text


@given(st.text("=+-@'\" ;\t\na"))
def test_escaping_can_be_undone(text):
    assert unescaped(escaped(text)) == text


def test_an_entry_says_when_where_and_why(shop, clock):
    member = shop.enrol()
    shop.refund(shop.buy(member, "12.50", id="bill-1"))

    assert list(rows_of(export(shop, "entries"))[1].values()) == [
        *(member.id, "2", "2026-06-10T12:00:00+02:00", "refund", "-12", "0", "refund -12"),
        *("old-town", "admin", "bill-1", "-12.50", "EUR", ""),
        *("key", shop.entries(member)[1]["by"]["id"], "admin key", ""),
    ]


def test_the_pieces_join_to_the_same_file_however_small_they_are(shop, monkeypatch):
    for count in (3, 0, 5, 1, 2):
        member = shop.enrol()
        for _ in range(count):
            shop.adjust(member, 1)
    whole = export(shop, "members"), export(shop, "entries")
    for name in ("MEMBERS_IN_A_PIECE", "_ACCOUNTS_AT_ONCE", "_ENTRY_READS_IN_A_PIECE"):
        monkeypatch.setattr(exports, name, 2)
    monkeypatch.setattr(listings, "_ENTRIES_AT_ONCE", 2)

    assert "x-next-cursor" in shop.admin("GET", "/exports/entries").headers
    assert (export(shop, "members"), export(shop, "entries")) == whole
    assert [len(rows_of(data)) for data in whole] == [5, 11]


@pytest.mark.parametrize("cursor", ["x", "..x", ".x", "x..5a3b1c00-0000-4000-8000-000000000001"])
def test_a_made_up_cursor_is_refused(shop, cursor):
    assert shop.admin("GET", "/exports/entries", params={"cursor": cursor}).status_code == 400
