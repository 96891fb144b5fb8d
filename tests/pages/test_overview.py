from tests.support.shop import ok, reward


def test_it_says_at_a_glance_whether_the_programme_pays(clock, shop, workers, owner):
    shop.add_reward(reward("tenth", 0, {"kind": "percentOff", "percent": 10}))
    regular, newcomer = shop.enrol(), shop.enrol()
    shop.buy(regular, "100", at="2026-06-01T12:00")
    shop.buy(regular, "80", rewardIds=["five-off"])
    shop.buy(newcomer, "20", rewardIds=["tenth"])
    shop.buy(newcomer, "500", venueId="brno", rewardIds=["tenth"])
    workers.drain()
    assert "Say what a point is worth" in owner.open().text
    shop.change_programme(pointValue={"EUR": "0.05"})

    text = owner.open("?days=7").text.replace("\N{NO-BREAK SPACE}", " ")

    assert "Visits 3 200% more than in the 7 days before" in text
    assert "spend CZK 500.00 €100.00 Average bill CZK 500.00 €50.00 Active members 2 1 new, 1 returning" in text
    assert "Rewards cost €5.00 Not known for 2 of 3 At least 5% of the spend in EUR" in text
    assert "Unspent points are worth €6.00" in text
    assert "tenth 2 Not known five-off 1 €5.00" in text
    assert "Brno Visits: 1 1 1 1 new here CZK 500.00 CZK 500.00 1 Not known" in text


def test_it_says_so_while_a_recount_is_under_way(shop, workers, owner):
    assert "being rebuilt" not in owner.open().text
    ok(shop.admin("POST", "/report/recount"), 202)
    assert "being rebuilt" in owner.open().text
    workers.drain()
    assert "being rebuilt" not in owner.open().text
