"""What must still hold once two members are one."""

import json
from datetime import timedelta

import pytest

from tests.support.books import store, stored
from tests.support.rbi import Kiosk
from tests.support.shop import ok
from tests.support.table import all_items

CAPPED = {"pointsPerUnit": {"EUR": "1", "CZK": "0.04"}, "dailyCap": 50}


def days(count):
    return timedelta(days=count)


def test_after_a_merge_one_cards_withheld_points_do_not_pay_the_others_refund(clock, open_shop):
    shop = open_shop(earn=CAPPED)
    web, plastic = shop.enrol(), shop.enrol()
    shop.buy(web, 100)
    wrong = shop.buy(plastic, 50)
    ok(shop.merge(web, plastic))

    shop.refund(wrong)

    assert shop.points(web) == 50


@pytest.mark.parametrize(("stays", "buys_again"), [("own", False), ("other", False), ("other", True)])
def test_after_a_merge_a_refund_still_comes_out_of_what_its_own_cards_cap_kept_back(
    clock, open_shop, stays, buys_again
):
    shop = open_shop(earn=CAPPED)
    own, other = shop.enrol(), shop.enrol()
    wrong = shop.buy(own, 80)
    shop.buy(own, 30)
    shop.buy(other, 45)
    ok(shop.merge(*((own, other) if stays == "own" else (other, own))))
    if buys_again:
        shop.buy(other, 1)

    shop.refund(wrong)

    assert shop.points(own) == 30 + 45


def test_merging_into_a_member_whose_card_is_lost_is_refused(shop):
    lost, new = shop.enrol(500), shop.enrol(20)
    shop.block(lost)

    assert shop.merge(lost, new).status_code == 409

    assert Kiosk(shop).identify(new.card).status_code == 200


def test_undoing_a_number_from_the_merged_history_does_not_hit_another_entry(shop):
    web, plastic = shop.enrol(), shop.enrol()
    shop.buy(web, 500)
    shop.buy(plastic, 7)
    ok(shop.merge(web, plastic))
    (wrong,) = (entry for entry in shop.entries(web) if entry["kind"] == "purchase" and entry["points"] == 7)

    assert "memberId" in shop.undo(web, wrong["number"]).text
    assert shop.undo(web, wrong["number"], memberId=shop.enrol().id).status_code == 400
    ok(shop.undo(web, wrong["number"], memberId=wrong["memberId"]))

    assert shop.points(web) == 500


def test_a_merge_keeps_the_leaving_accounts_unknown_fields(shop):
    web, plastic = shop.enrol(), shop.enrol()
    store(*stored("account", plastic), laterCredit=1234567)

    shop.merge(web, plastic)

    assert "laterCredit" in json.dumps(all_items())


def test_a_merge_does_not_skip_the_wait_for_a_birthday_gift(clock, open_shop, workers):
    shop = open_shop(gifts={"birthday": {"points": 50, "waitDays": 30}})
    web, other = shop.enrol(), shop.enrol(birthday="1990-06-11")
    ok(shop.merge(web, other))

    clock.shift(days(1))
    workers.sweep()

    assert shop.points(web) == 0
