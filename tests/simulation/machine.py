"""Two guests at four tills, in any order and any weather. The product acts first, and the model must then agree."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

import httpx
import time_machine
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from cli.local import event_sources
from cli.local.resources import create_resources
from shared.messaging import queues
from shared.runtime import aws
from shared.runtime.settings import settings
from shared.store.kinds.jobs import Queue
from tests.simulation import model
from tests.simulation.network import FAULTS, Network, tally
from tests.support import cheerfy, faults, lambdas, qerko
from tests.support.portos import Register
from tests.support.rbi import Kiosk, reward_line
from tests.support.shop import Shop, new_id, ok, programme, reward
from tests.support.table import run_ttl
from tests.support.workers import Workers

MINUTE = timedelta(minutes=1)
PAUSES = [MINUTE * minutes for minutes in (6, 16, 61, 121, 1440, 2 * 1440, 4 * 1440)]
# An account remembers its last twelve expired lots, and a job is given up after many sweeps. The model knows neither.
MAX_PAUSES = 10
DISCOUNT_CENTS = 500
REWARDS = [
    reward("small", model.PRICES["small"]),
    reward("large", model.PRICES["large"]),
    reward("rare", model.PRICES["rare"], totalLimit=model.RARE_IN_TOTAL, perMemberLimit=model.RARE_PER_GUEST),
    reward("gift", voucherOnly=True),
]

WHO = st.integers(0, 1)
WHICH = st.integers(0, 3)
CENTS = st.sampled_from([5000, 1999, 12050, 601, 3099])
REWARD = st.sampled_from(["small", "rare", "large", None])
PLAN = st.lists(st.sampled_from([None, *FAULTS]), max_size=3)
WEATHER = st.fixed_dictionaries({"plan": PLAN, "twice": st.booleans(), "reads_too": st.booleans()})


@dataclass
class Visit:
    """One order, offer, bill or ticket. `at_till` is what its driver needs."""

    who: int
    at_till: object
    cents: int = 0
    reward: str | None = None
    until: datetime | None = None
    sold_at: datetime | None = None
    sale: model.Sale | None = None
    facts: set = field(default_factory=set)
    refunds: list = field(default_factory=list)
    payments: list = field(default_factory=list)


def recent(visits, which):
    return visits[-1 - which % len(visits)]


def drop_resources():
    lambdas.start_recording()
    aws.dynamodb().delete_table(TableName=settings().table)
    for url in settings().queues.values():
        aws.sqs().delete_queue(QueueUrl=url)


class Restaurant(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        os.environ["TILLPOINTS_CACHE_S"] = "3600"
        create_resources(f"simulation-{new_id()}", lambdas.BASE_URL)
        self.travel = time_machine.travel(datetime(2026, 6, 10, 22, 30, tzinfo=UTC), tick=False)
        self.clock, self.network, self.workers = self.travel.start(), Network(), Workers()
        self.orders, self.offers, self.bills, self.tickets, self.purchases, self.vouchers = ([] for _ in range(6))
        self.undelivered, self.pauses, self.shop = {}, 0, None

    @initialize(may_go_negative=st.booleans())
    def open(self, may_go_negative):
        rules = {"expiry": {"kind": "afterDays", "days": model.LIFE.days}, "allowNegativeBalance": may_go_negative}
        http = httpx.Client(base_url=lambdas.BASE_URL, transport=self.network)
        self.shop = shop = Shop.open(http, programme(timezone="UTC", rewards=REWARDS, **rules))
        self.kiosk, self.register = Kiosk(shop), Register(shop)
        self.till, self.app = cheerfy.Till(shop), qerko.Qerko(shop)
        self.members = [shop.enrol(), shop.enrol()]
        self.tokens = [self.app.token(member) for member in self.members]
        self.books = model.Books(datetime.now(UTC), 2, may_go_negative)
        self.guests = self.books.guests
        for who in (0, 1):
            self.record_purchase(who, 12050, None, {"plan": []})

    @invariant()
    def the_balances_are_the_models(self):
        tally["steps"] += 1
        for member, guest in zip(self.members, self.guests, strict=True):
            view = self.shop.read(member)
            found = view["points"], view["heldPoints"], {voucher["code"] for voucher in view["vouchers"]}
            assert found == (guest.points, guest.held, guest.vouchers)

    def teardown(self):
        try:
            if self.shop:
                self.deliver([], "once")
                self.the_balances_are_the_models()
                self._the_books_are_clean()
        finally:
            self.travel.stop()
            drop_resources()

    def _the_books_are_clean(self):
        self._sweep()
        self.workers.run_stream()
        audit = ok(self.shop.admin("GET", "/audit"))
        assert (audit["differences"], audit["unreportedEntries"]) == ([], 0)
        assert audit["balance"] == sum(guest.points + guest.held for guest in self.guests)

    # Time

    @precondition(lambda self: self.pauses < MAX_PAUSES)
    @rule(pause=st.sampled_from(PAUSES), swept=st.booleans(), ttl_is_prompt=st.booleans())
    def time_passes(self, pause, swept, ttl_is_prompt):
        self.pauses += 1
        self._move_to(self.books.now + pause)
        if ttl_is_prompt:
            run_ttl(self.books.now)
        if swept:
            self._sweep()

    def _move_to(self, moment):
        self.clock.move_to(moment)
        self.books.move_to(moment)

    def _sweep(self):
        assert not lambdas.invoke("sweep", event_sources.scheduled_event())["failed"]

    def _before_asking_for(self, reward_id):
        """The stock of another guest's lapsed hold comes back with the sweep, and not before."""
        if reward_id == "rare":
            self._sweep()

    def _racing(self, who, weather, race):
        """Another till's purchase for the same guest lands between this request's read and its write."""
        if not race:
            return self.network.weather(**weather)

        def interlope():
            reward_id = "small" if self.books.may_have(self.guests[who], "small") else None
            self.shop.buy(self.members[who], 7, rewardIds=[reward_id] if reward_id else [])
            self.books.sell(self.guests[who], 700, reward_id)

        return self.network.weather([faults.meanwhile(interlope)])

    # The admin API

    @rule(who=WHO, cents=CENTS, reward_id=REWARD, weather=WEATHER)
    def record_purchase(self, who, cents, reward_id, weather):
        self._before_asking_for(reward_id)
        body = {"id": new_id(), "member": self.members[who].card, "venueId": "old-town", "amount": f"{cents / 100:.2f}"}
        body["rewardIds"] = [reward_id] if reward_id else []
        with self.network.weather(**weather):
            answer = self.shop.admin("POST", "/purchases", body)
        assert answer.is_success == self.books.may_have(self.guests[who], reward_id), answer.text
        if answer.is_success:
            self.purchases.append(Visit(who, body, sale=self.books.sell(self.guests[who], cents, reward_id)))

    @rule(which=WHICH, cents=st.none() | CENTS, weather=WEATHER)
    def refund_purchase(self, which, cents, weather):
        visit = recent(self.purchases, which)
        body = {"id": new_id(), "purchaseId": visit.at_till["id"], "amount": cents and f"{cents / 100:.2f}"}
        with self.network.weather(**weather):
            answer = self.shop.admin("POST", "/refunds", body)
            ok(self.shop.admin("POST", "/purchases", visit.at_till))  # A very late repeat.
        assert answer.is_success == (not visit.sale.undone and (cents or 0) <= visit.sale.cents), answer.text
        if answer.is_success:
            self.books.refund(self.guests[visit.who], visit.sale, cents)

    # RBI

    @rule(
        who=WHO,
        cents=CENTS,
        reward_id=REWARD,
        then=st.sampled_from(["hold", "claim"]),
        weather=WEATHER,
        race=st.booleans(),
    )
    def open_order(self, who, cents, reward_id, then, weather, race):
        with self.network.weather(**weather):
            transaction = self.kiosk.open(self.members[who])
        self.orders.append(Visit(who, transaction, cents, reward_id, self.books.now + 120 * MINUTE))
        self.update_order(0, then, weather, race)

    @precondition(lambda self: self.orders)
    @rule(which=WHICH, action=st.sampled_from(["claim", "void", "hold"]), weather=WEATHER, race=st.booleans())
    def update_order(self, which, action, weather, race):
        order = recent(self.orders, which)
        lines = [reward_line(order.reward)] if order.reward else []
        self._before_asking_for(order.reward)
        with self._racing(order.who, weather, race):
            if action == "void":
                answer = order.at_till.void()
            else:
                answer = order.at_till.claim(order.cents, lines) if action == "claim" else order.at_till.hold(lines)
        assert answer.is_success == self._order_takes(order, action), answer.text

    def _order_takes(self, order, action):
        books, guest, name = self.books, self.guests[order.who], order.at_till.id
        if "void" in order.facts:
            return action == "void"
        if not order.sale and order.until + timedelta(days=7) <= books.now:
            return False
        if action == "void":
            order.facts.add("void")
            books.refund(guest, order.sale) if order.sale else books.release(guest, name)
        elif order.sale:
            pass
        elif action == "hold":
            return self._hold(order, guest, name)
        elif "promised" not in order.facts and not books.may_have(guest, order.reward):
            return False
        else:
            order.sale = books.sell(guest, order.cents, order.reward, hold=name)
        return True

    def _hold(self, order, guest, name):
        """A hold that is still there goes on. One that ran out is judged anew, but stays promised to a paid order."""
        if name not in guest.holds and not self.books.may_have(guest, order.reward):
            return False
        order.until = self.books.now + 120 * MINUTE
        order.facts.add("promised")
        if name in guest.holds:
            guest.holds[name].until = order.until
        else:
            self.books.hold(guest, name, order.reward, order.until)
        return True

    # PORTOS

    @rule(who=WHO, reward_id=st.sampled_from(list(model.PRICES)), at_once=st.booleans(), weather=WEATHER)
    def fetch_rewards(self, who, reward_id, at_once, weather):
        self._before_asking_for(reward_id)
        with self.network.weather(**weather):
            shown = self.register.rewards(self.members[who])
        assert (reward_id in shown) == self.books.may_have(self.guests[who], reward_id)
        if reward_id in shown:
            self.offers.append(Visit(who, shown[reward_id]["id"], 0, reward_id, self.books.now + 60 * MINUTE))
            if at_once:
                self.claim_reward(0, weather, race=False)

    @precondition(lambda self: self.offers)
    @rule(which=WHICH, weather=WEATHER, race=st.booleans())
    def claim_reward(self, which, weather, race):
        offer = recent(self.offers, which)
        self._before_asking_for(offer.reward)
        with self._racing(offer.who, weather, race):
            answer = self.register.claim(offer.at_till)
        guest = self.guests[offer.who]
        if not offer.facts and offer.until > self.books.now and self.books.may_have(guest, offer.reward):
            offer.facts.add("claimed")
            self.books.spend(guest, offer.reward)
        assert answer.is_success == bool(offer.facts), answer.text

    # Qerko

    @rule(who=WHO, cents=CENTS, reward_id=REWARD, weather=WEATHER)
    def split_bill(self, who, cents, reward_id, weather):
        self._before_asking_for(reward_id)
        with self.network.weather(**weather):
            table = self.app.open_bill(qerko.item("meal", f"{cents / 100:.2f}"))
            bill = self.app.split(table, self.tokens[who], reward=reward_id)
        reward_id = reward_id if self.books.may_have(self.guests[who], reward_id) else None
        visit = Visit(who, bill, cents - DISCOUNT_CENTS * bool(reward_id), reward_id, self.books.now + 15 * MINUTE)
        assert qerko.total(bill["items"]) * 100 == visit.cents
        self.books.hold(self.guests[who], bill["id"], reward_id, visit.until)
        self.bills.append(visit)

    @precondition(lambda self: self.bills)
    @rule(which=WHICH, action=st.sampled_from(["pay", "start paying", "leave", "decline"]), weather=WEATHER)
    def end_bill(self, which, action, weather):
        """The end of a payment that was started may come at any time, also after its hold has run out."""
        bill = recent(self.bills, which)
        guest, name = self.guests[bill.who], bill.at_till["id"]
        with self.network.weather(**weather):
            if not bill.payments:
                self._leave_or_start_paying(bill, guest, name, leave=action == "leave")
            if not bill.payments or action == "start paying":
                return
            state = next(iter(bill.facts), "PAID" if action == "pay" else "CANCELLED")
            self.app.call("paymentClosed", bill.payments[0], state)
        if not bill.facts and state == "PAID":
            self.books.sell(guest, bill.cents, bill.reward, hold=name, at=bill.sold_at)
        bill.facts.add(state)

    def _leave_or_start_paying(self, bill, guest, name, leave):
        try:
            self.app.cancel(bill.at_till) if leave else bill.payments.append(self.app.begin_payment(bill.at_till)[0])
        except qerko.Refused:
            assert bill.until <= self.books.now
            return
        if leave:
            bill.until = self.books.now
            self.books.release(guest, name)
            return
        assert bill.until > self.books.now
        bill.sold_at = self.books.now
        bill.until = max(bill.until, self.books.now + 10 * MINUTE)
        if name in guest.holds:
            guest.holds[name].until = bill.until

    # Cheerfy

    @rule(who=WHO, cents=CENTS, first=st.sampled_from(["complete", "refund", "cancel", "ready"]), weather=WEATHER)
    def open_ticket(self, who, cents, first, weather):
        self.tickets.append(Visit(who, cheerfy.ticket(self.members[who], cents), cents))
        self.send_ticket(0, first, weather)

    @precondition(lambda self: self.tickets)
    @rule(which=WHICH, notice=st.sampled_from(["complete", "refund", "cancel", "ready"]), weather=WEATHER)
    def send_ticket(self, which, notice, weather):
        ticket = recent(self.tickets, which)
        # Which of two tickets a worker takes first is not ours to say, and would decide which lot a refund meets.
        if self.undelivered.get(ticket.who, ticket) is not ticket:
            self.deliver([], "once")
        if notice == "refund" and len(ticket.facts) > 20:
            return
        body = {
            "complete": ticket.at_till,
            "ready": ticket.at_till | {"status": cheerfy.READY},
            "cancel": cheerfy.cancelled(ticket.at_till),
            "refund": cheerfy.refund(self.members[ticket.who], ticket.at_till, 1550),
        }[notice]
        with self.network.weather(**weather):
            self.till.send(body)
        if notice == "complete":
            ticket.sold_at = ticket.sold_at or self.books.now
        ticket.facts.add(body["id"] if notice == "refund" else notice)
        ticket.refunds += [1550] * (notice == "refund")
        self.undelivered[ticket.who] = ticket

    @precondition(lambda self: self.undelivered)
    @rule(plan=PLAN, messages=st.sampled_from(["once", "twice", "lost"]))
    def deliver(self, plan, messages):
        self.workers.run_stream()
        if messages == "twice":
            for job in self._jobs():
                queues.send(self.shop.id, job)
        if messages == "lost":
            aws.sqs().purge_queue(QueueUrl=settings().queues[Queue.TICKETS])
        for _ in range(10):
            tally.update(["operations", "worker"] * len(self._jobs()))
            before = {who: self._ticket_entries(who) for who in self.undelivered}
            with self.network.weather(plan), suppress(faults.Died):
                self.workers.drain(Queue.TICKETS)
            waiting, plan = self._jobs(), []
            # The model is told when a ticket was booked, never for how much.
            for who in [who for who in before if not waiting or self._ticket_entries(who) != before[who]]:
                self._book(self.undelivered.pop(who))
            if not waiting:
                return
            self._move_to(max(self.books.now, *(job.resend_at for job in waiting)))
            self._sweep()
        raise AssertionError("A ticket was never assigned")

    def _jobs(self):
        return [job for job in self.workers.jobs() if job.queue is Queue.TICKETS]

    def _ticket_entries(self, who):
        return sum(entry["channel"] == "cheerfy" for entry in self.shop.entries(self.members[who]))

    def _book(self, ticket):
        guest = self.guests[ticket.who]
        if "cancel" in ticket.facts:
            ticket.refunds = [None]
        elif "complete" in ticket.facts and not ticket.sale:
            ticket.sale = self.books.sell(guest, ticket.cents, at=ticket.sold_at)
        while ticket.sale and ticket.refunds:
            self.books.refund(guest, ticket.sale, ticket.refunds.pop(0))

    @rule(who=WHO, which=st.none() | WHICH, weather=WEATHER)
    def give_or_redeem_voucher(self, who, which, weather):
        with self.network.weather(**weather):
            if which is None or not self.vouchers:
                self.vouchers.append(Visit(who, self.shop.voucher(self.members[who], "gift", id=new_id())))
                self.guests[who].vouchers.add(self.vouchers[-1].at_till)
                return
            voucher = recent(self.vouchers, which)
            unused = voucher.at_till in self.guests[voucher.who].vouchers
            assert self.till.check(voucher.at_till).is_success == unused
            assert self.till.redeem(voucher.at_till).is_success <= unused  # A lost answer makes the retry "used".
        self.guests[voucher.who].vouchers.discard(voucher.at_till)
