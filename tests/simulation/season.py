"""Three guests over weeks of a programme that its owner keeps changing. The product acts, and the model must agree.

`machine.py` tries each protocol's own states. This tries the rules: tiers, promotions, stamps, the cap, every kind of
expiry, late reports, exchanges, undoing and merging.
"""

import random
from collections import Counter
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

import httpx

from shared.services import tenants
from shared.services.identity import access
from tests.simulation import season_model as model
from tests.simulation.network import FAULTS, Network, tally
from tests.support import cheerfy, lambdas, qerko, rbi
from tests.support.books import audit, report
from tests.support.portos import Register
from tests.support.shop import Shop, new_id, ok, programme, reward

EXPIRIES = [None, ("afterDays", 4), ("afterDays", 12), ("monthEnd", 0), ("inactivity", 3), ("inactivity", 8)]
STEPS = 70
# An account remembers five split orders, and the model all.
MAX_BILLS = 5


def document(rules):
    kind, length = rules.expiry or (None, None)
    friday = [{"id": "friday", "multiplier": 2, "weekdays": ["friday"]}] * rules.double_on_friday
    gold = {"id": "gold", "name": "Gold", "minPoints": model.GOLD_FROM, "multiplier": float(model.GOLD_TIMES)}
    return programme(
        timezone="UTC",
        earn={
            "pointsPerUnit": {"EUR": rules.rate, "CZK": 0},
            "pointsPerVisit": rules.per_visit,
            "perProduct": [{"id": "stamp", "products": ["coffee"], "points": 1}],
            "dailyCap": rules.cap,
        },
        promotions=[*friday, {"id": "wine", "bonusPoints": model.WINE_BONUS, "items": {"products": ["wine"]}}],
        tiers={"periodDays": model.TIER_DAYS, "levels": [gold]},
        expiry=kind and {"kind": kind, "months" if kind == "monthEnd" else "days": length},
        allowNegativeBalance=rules.may_owe,
        exchangeValidDays=model.VOUCHER_DAYS,
        rewards=[reward("treat", rules.price)] if rules.price else [],
    )


def cents_of(units):
    return sum(model.CENTS[product] * count for product, count in units.items())


def lines_of(units):
    return [
        {"productId": name, "quantity": count, "amount": model.CENTS[name] * count / 100}
        for name, count in units.items()
    ]


@dataclass
class Booked:
    """An entry that can be taken back, and how the model does that."""

    who: int
    entry: dict
    undo: object = None
    order: model.Order | None = None
    part: model.Part | None = None
    void: object = None


class Season:
    def __init__(self, seed, clock, workers):
        self.dice, self.clock, self.workers, self.network = random.Random(seed), clock, workers, Network()
        choose = self.dice.choice
        self.rules = model.Rules(choose([None, 80]), choose([True, False]), choose(EXPIRIES))
        clock.move_to(now := datetime(2026, 6, 20, 12, tzinfo=UTC))
        self.shop = shop = Shop.open(
            httpx.Client(base_url=lambdas.BASE_URL, transport=self.network), document(self.rules)
        )
        self.kiosk, self.register, self.till, self.app = (
            rbi.Kiosk(shop),
            Register(shop),
            cheerfy.Till(shop),
            qerko.Qerko(shop),
        )
        self.counter = shop.counter()
        self.members = [shop.enrol() for _ in range(3)]
        self.tokens = [self.app.token(member) for member in self.members]
        self.guests = [model.Guest(self.rules, now.date()) for _ in self.members]
        self.now, self.booked, self.bills, self.story = now, [], 0, []

    def play(self):
        weights = {
            self.sell: 12, self.dine: 2, self.take_back: 8, self.claim: 3, self.adjust: 2, self.exchange: 3,
            self.use_voucher: 3, self.wait: 5, self.edit: 2, self.merge: 0.5,
        }  # fmt: skip
        for step in self.dice.choices(list(weights), list(weights.values()), k=STEPS):
            who = self.dice.randrange(3)
            self.story.append((step.__name__, who))
            step(who)
            tally["steps"] += 1
            self.the_balances_are_the_models(*range(3) if step in (self.wait, self.edit, self.take_back) else [who])
        self._save_accounts()
        self.workers.drain()
        books = audit(self.shop)
        assert (books["differences"], books["balance"]) == ([], sum(guest.points for guest in set(self.guests)))
        assert report(self.shop, **{"from": "2026-06-01"})["total"]["outstanding"] == books["balance"]

    def the_balances_are_the_models(self, *whose):
        for who in whose:
            view, guest = self.shop.read(self.members[who]), self.guests[who]
            soonest = min(+guest.lots, default=model.NEVER)
            expiring = None if soonest == model.NEVER else {"points": guest.lots[soonest], "lastDay": str(soonest)}
            found = (
                view["points"],
                view["nextExpiry"],
                view["tier"]["pointsInPeriod"],
                {given["code"] for given in view["vouchers"]},
            )
            assert found == (guest.points, expiring, guest.tier_points(guest.today), set(guest.vouchers)), self.story

    def sell(self, who):
        member, guest, units = self.members[who], self.guests[who], self._units()
        at = self.now - timedelta(days=self.dice.choice([0, 0, 0, 1, 3]))
        till, cents, price, void = self.dice.choice(["counter", "rbi", "cheerfy"]), cents_of(units), 0, None
        with self._weather():
            if till == "counter":
                price = self.rules.price if self._can_afford(guest) and self.dice.random() < 0.4 else 0
                self.counter.buy(
                    member, cents / 100, at=at.isoformat(), lines=lines_of(units), rewardIds=["treat"] * bool(price)
                )
            elif till == "rbi":
                lines = [rbi.item(name, model.CENTS[name] / 100, count) for name, count in units.items()]
                void = self.kiosk.sell(member, cents, lines, created=at.isoformat()).void
            else:
                lines = [cheerfy.line(name, model.CENTS[name] * count, count) for name, count in units.items()]
                self.till.send(sale := cheerfy.ticket(member, cents, items=lines, created_at=int(at.timestamp())))
                void = lambda: self.till.post(cheerfy.cancelled(sale))  # noqa: E731
        self.workers.drain()
        order = model.Order(at.date())
        self._note(who, "purchase", order=order, part=guest.pay(order, units, price), void=void)

    def dine(self, who):
        if self.bills == MAX_BILLS:
            return
        self.bills += 1
        order, units = model.Order(self.now.date()), self._units()
        items = {name: qerko.item(name, model.CENTS[name] * count / 100, count) for name, count in units.items()}
        table = self.app.open_bill(*items.values())
        for name, line in items.items():
            with self._weather():
                payment_id, _ = self.app.pay(self.app.split(table, self.tokens[who], [line]))
            part = self.guests[who].pay(order, Counter({name: units[name]}))
            cancel = {"args": [payment_id, "CANCELLED"]}
            self._note(
                who,
                "purchase",
                order=order,
                part=part,
                void=lambda body=cancel: self.app.send("POST", "/paymentClosed", body),
            )

    def take_back(self, _):
        if not self.booked:
            return
        booked = self.dice.choice(self.booked[-12:])
        guest, part, how = self.guests[booked.who], booked.part, self.dice.choice(["void", "undo", "one unit"])
        units = Counter(part.units) if part else None
        if how == "void" and booked.void:
            with self._weather():
                ok(booked.void())
            self.workers.drain()
        else:
            asked = {}
            if how == "one unit" and units:
                units = Counter([name := self.dice.choice(sorted(units))])
                asked = {"amount": model.CENTS[name] / 100, "lines": [{"productId": name}]}
            assert self._undo(booked.entry, **asked).is_success == bool(units or booked.undo), self.story
        if units:
            guest.give_back(booked.order, part, units)
        elif booked.undo:
            booked.undo(guest)
            booked.undo = None

    def claim(self, who):
        guest = self.guests[who]
        with self._weather():
            shown = self.register.rewards(self.members[who])
            assert ("treat" in shown) == self._can_afford(guest)
            if "treat" not in shown:
                return
            ok(self.register.claim(shown["treat"]["id"]))
        paid, moment = model.take(guest.lots, self.rules.price), next(model.MOMENTS)
        guest.visit(guest.today)
        self._note(who, "claim", undo=lambda holder: holder.return_points(paid, moment))

    def adjust(self, who):
        guest, day, pauses = self.guests[who], self.now.date(), self.rules.switched_on
        with self._weather():
            self.shop.adjust(self.members[who], 35)
        guest.credit(35)
        self._note(
            who,
            "adjustment",
            undo=lambda holder: holder.take_back(
                35, self.rules.last_day(day) if pauses == self.rules.switched_on else model.NEVER
            ),
        )

    def exchange(self, who):
        with self._weather():
            answer = self.shop.exchange(self.members[who], "treat")
        assert answer.is_success == self._can_afford(self.guests[who])
        if answer.is_success:
            self.guests[who].exchange(answer.json()["code"])

    def use_voucher(self, who):
        guest, member = self.guests[who], self.members[who]
        if not (code := next(iter(guest.vouchers), None)):
            return
        if self.dice.random() < 0.4:
            with self._weather():
                ok(self.shop.admin("DELETE", f"/members/{member.id}/vouchers/{code}"))
            guest.hand_back(code)
            return
        with self._weather():
            ok(self.counter.admin("POST", f"/members/{member.id}/claims", {"id": new_id(), "voucherCodes": [code]}))
        voucher = guest.vouchers.pop(code)
        guest.visit(guest.today)

        def undo(holder):
            holder.vouchers[code] = voucher
            holder.move_to(holder.today)

        self._note(who, "claim", undo=undo)

    def wait(self, _):
        self.now += timedelta(days=self.dice.choice([1, 1, 2, 4]))
        self.clock.move_to(self.now)
        if self.dice.random() < 0.3:
            assert not self.workers.sweep()["failed"]
        self._catch_up()

    def edit(self, _):
        choices = {
            "expiry": EXPIRIES,
            "rate": [1, 2],
            "per_visit": [0, 5],
            "double_on_friday": [True, False],
            "price": [25, 40, None],
        }
        name = self.dice.choice(["expiry", *choices])
        had_expiry = self.rules.expiry
        setattr(self.rules, name, self.dice.choice(choices[name]))
        self.rules.switched_on += bool(self.rules.expiry and not had_expiry)
        with self._weather():
            self.shop.change_programme(**document(self.rules))
        self.now += timedelta(seconds=1)  # Or what follows could not be told from what came before the edit.
        self.clock.move_to(self.now)
        for cache in (access._cached, tenants._cached):  # As 20 s would.
            cache.clear()
        self._catch_up()

    def merge(self, who):
        other = self.dice.randrange(3)
        if (kept := self.guests[who]) is not (gone := self.guests[other]):
            with self._weather():
                ok(self.shop.merge(self.members[who], self.members[other]))
            kept.absorb(gone)
            self.guests = [kept if guest is gone else guest for guest in self.guests]

    def _units(self):
        return +Counter({product: self.dice.randrange(3) for product in model.CENTS}) or Counter(meal=1)

    def _can_afford(self, guest):
        return bool(self.rules.price) and guest.points >= self.rules.price

    def _weather(self):
        plan = self.dice.choices([None, *FAULTS], k=self.dice.choice([0, 0, 1, 2]))
        return self.network.weather(plan, twice=self.dice.random() < 0.3)

    def _undo(self, entry, **asked):
        with self._weather():
            path = f"/members/{entry['memberId']}/entries/{entry['number']}/undo"
            return self.shop.admin(
                "POST", path, {"id": new_id(), "reason": "A mistake", "memberId": entry["memberId"], **asked}
            )

    def _note(self, who, kind, **ways_back):
        """The entry just made is the newest of the account's own, whatever its time."""
        account_id = self.shop.read(self.members[who])["id"]
        entries = ok(
            self.shop.admin(
                "GET", f"/members/{account_id}/entries", params={"limit": 100 if len(set(self.guests)) < 3 else 3}
            )
        )["items"]
        own = [entry for entry in entries if (entry["memberId"], entry["kind"]) == (account_id, kind)]
        self.booked.append(Booked(who, own[0], **ways_back))

    def _catch_up(self):
        for guest in set(self.guests):
            guest.move_to(self.now.date())

    def _save_accounts(self):
        for member in self.members:
            ok(self.shop.admin("POST", f"/members/{member.id}/unblock"))
