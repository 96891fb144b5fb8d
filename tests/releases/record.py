"""Writes a release's tables: one after a day at all four tills, and one after a day with the guests and the counter.

Beside each is what tills, phones and browsers would remember of that day. It also writes the stacks' logical ids.

Run it in a checkout of the release: `RECORD_TO=<folder> ./run test tests/releases/record.py`.
"""

import json
import os
from pathlib import Path

from tests.infra.stages import logical_ids
from tests.support import cheerfy, wallets
from tests.support.books import report
from tests.support.campaigns import VOUCHER, Marketer, stand_in_for_ses
from tests.support.counter import hire, tablet_of
from tests.support.marketing import join
from tests.support.pages import guest_of, office_of
from tests.support.portos import Register
from tests.support.qerko import Qerko, item
from tests.support.rbi import Kiosk, reward_line, voucher_line
from tests.support.shop import ok, reward
from tests.support.table import all_items


def record(day, noted, table):
    folder = Path(os.environ["RECORD_TO"])
    (folder / noted).write_text(json.dumps(day, indent=1) + "\n")
    (folder / table).write_text("".join(json.dumps({"Item": stored}) + "\n" for stored in all_items()))


def test_a_day(open_shop, workers, clock):
    shop = open_shop(
        rewards=[reward("five-off", 100), reward("small", 30), reward("once", 10, totalLimit=2, perMemberLimit=1)],
        tiers={"periodDays": 3660, "levels": [{"id": "gold", "name": "Gold", "minPoints": 40}]},
    )
    kiosk, register, till, qerko = Kiosk(shop), Register(shop), cheerfy.Till(shop), Qerko(shop)
    names = ("rbi", "portos", "cheerfy", "qerko", "admin", "open")
    members = {name: shop.enrol(300, name=name.title(), email=f"{name}@example.com") for name in names}
    day = {"members": {name: [member.id, member.card] for name, member in members.items()}}
    day["vouchers"] = {name: [shop.voucher(member), shop.voucher(member)] for name, member in members.items()}

    def asked(response):
        request = response.request
        headers = {name: request.headers[name] for name in ("authorization", "x-api-key") if name in request.headers}
        sent = [request.method, request.url.raw_path.decode(), headers, request.content.decode()]
        day.setdefault("repeats", []).append({"sent": sent, "answer": ok(response)})
        return response.json()

    order = kiosk.open(members["rbi"], "41")
    asked(order.claim(4000, [reward_line("once"), voucher_line(day["vouchers"]["rbi"][0])], created="2026-06-10T12:00"))
    day["order"] = order.id

    asked(register.claim(*(register.offered(members["portos"], title) for title in ("once", "Voucher: five-off"))))

    sale = day["ticket"] = cheerfy.ticket(members["cheerfy"], 5000, created_at=1781085600)
    asked(till.post(sale))
    asked(till.post(cheerfy.refund(members["cheerfy"], sale, 1000)))
    ok(till.redeem(day["vouchers"]["cheerfy"][0]))

    day["token"] = qerko.token(members["qerko"])
    bill = qerko.split(qerko.open_bill(item("meal", "45.00")), day["token"], reward="small")
    day["payment"], _ = qerko.pay(bill)
    asked(qerko.send("POST", "/paymentProcessed", {"uuid": "1", "args": [day["payment"]]}))
    asked(qerko.send("POST", "/paymentClosed", {"uuid": "2", "args": [day["payment"], "PAID"]}))

    purchase = {"id": "receipt-1", "member": members["admin"].card, "venueId": "old-town", "amount": "60"}
    asked(shop.admin("POST", "/purchases", purchase | {"rewardIds": ["small"]}))
    asked(shop.admin("POST", "/refunds", {"id": "return-1", "purchaseId": "receipt-1", "amount": "15"}))
    asked(
        shop.admin("POST", f"/members/{members['admin'].id}/adjustments", {"id": "a", "points": -7, "reason": "Slip"})
    )
    asked(shop.admin("POST", f"/members/{members['admin'].id}/vouchers", {"id": "v", "rewardId": "small"}))
    day["cookie"] = guest_of(shop, workers, members["admin"]).cookie
    workers.drain()

    # Under way when the new release comes.
    held, guest = kiosk.open(members["open"], "42"), members["open"]
    ok(held.hold([reward_line("five-off")], 2000))
    day["openOrder"], day["offered"] = held.id, register.offered(guest, "small")
    bill = qerko.split(qerko.open_bill(item("meal", "25.00")), qerko.token(guest), reward="small")
    day["openPayment"], _ = qerko.begin_payment(bill)
    till.send(cheerfy.ticket(guest, 700))

    day["points"] = {name: shop.points_and_held(member) for name, member in members.items()}
    day["report"] = report(shop)["total"]
    day["adminKey"] = shop.admin_key
    day["keys"] = {"old-town": {protocol: shop.key(protocol) for protocol in names[:4]}}
    record(day, "day.json", "table.jsonl")


def test_a_day_with_guests(open_shop, workers, clock):
    shop = open_shop(
        gifts={
            "referral": {"newcomer": {"points": 20}, "referrer": {"points": 50}},
            "winBack": {"afterDays": 60, "points": 7},
        },
        counter={"staffCeiling": 100},
    )
    shop.add_reward(reward("added", 40))
    jana, card = join(shop, workers, "jana@example.com", name="Jana Kováčová", phone="+421905123456", marketing="on")
    eva, _ = join(shop, workers, "eva@example.com", card.open("/invite").links("ref=")[0], marketing="on")
    twin, petr = shop.enrol(300), shop.enrol(200, name="Petr")
    ok(shop.merge(jana, twin))
    day = {"bought": ok(shop.exchange(jana))["code"], "twin": [twin.id, twin.card], "pin": "7391"}

    day["karol"] = hire(shop, pin=day["pin"])
    tablet = tablet_of(shop, office_of(shop))
    tablet.switch_to(day["karol"], day["pin"])
    for amount in ("11", "12", "13", "14"):
        tablet.sell(petr, amount)
    day["cookies"] = tablet.other_cookies

    wallets.store(apple=wallets.apple_pem())
    iphone = wallets.IPhone(shop, petr)
    assert iphone.register().is_success
    day["iphone"] = {"url": iphone.pass_url, "headers": iphone.headers, "pushToken": iphone.push_token}

    with stand_in_for_ses(clock) as ses:
        marketer = Marketer(shop, workers, clock)
        marketer.send()
        (to_jana,) = (mail.raw for mail in ses.taken if mail.to == "jana@example.com")
        day["unsubscribe"] = dict(to_jana.raw_items())["List-Unsubscribe"].strip("<>")

        # Under way when the new release comes.
        day["campaign"] = marketer.start(voucher=VOUCHER)
        shop.buy(eva, "10")

    members = {"jana": jana, "eva": eva, "petr": petr}
    day["members"] = {name: [member.id, member.card] for name, member in members.items()}
    day["adminKey"] = shop.admin_key
    record(day, "guests.json", "guests.jsonl")


def test_the_stacks(emulator, tmp_path):
    lines = (f"{json.dumps(stack)}: {json.dumps(ids)}" for stack, ids in logical_ids(emulator, tmp_path).items())
    (Path(os.environ["RECORD_TO"]) / "logical-ids.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
