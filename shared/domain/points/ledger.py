"""The rules by which an account changes. Nothing else moves a point.

A `Ledger` is one account at one moment. Opening it applies whatever time has done since the account was stored, so a
balance is right on every read, whether or not the sweep has run.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from shared.domain.basket import Line, Sale
from shared.domain.errors import Conflict
from shared.domain.events import Event, EventType
from shared.domain.points import lots, write_offs
from shared.domain.points.account import MAX_HOLDS, Account, Hold
from shared.domain.points.actor import CALENDAR, SOME_TILL, Actor
from shared.domain.points.daily_totals import DailyTotals
from shared.domain.points.earning import DAILY_CAP, earn_for
from shared.domain.points.entry import Entry, EntryKind, Movement, Origin, Reason
from shared.domain.points.journal import Journal
from shared.domain.points.lots import NEVER, Lots
from shared.domain.points.purchase import Purchase, Refund
from shared.domain.points.purse import Purse
from shared.domain.points.redemption import Redemption
from shared.domain.points.split_order import Share, worth_keeping
from shared.domain.points.tiers import Standing, standing_on
from shared.domain.points.uses import as_payable, count_uses, reward_uses, uncount_exchange
from shared.domain.points.voucher import Bought, Voucher
from shared.domain.programme import Programme
from shared.domain.window import day_start


class Ledger:
    def __init__(self, account: Account, programme: Programme, now: datetime, journal: Journal | None = None) -> None:
        self.account = account
        self.programme = programme
        self.now = now
        self.today = programme.day_of(now)
        self.journal = journal or Journal()
        self._purse = Purse(account, programme, self.today)
        self._days = DailyTotals(account, programme, self.today)
        self._catch_up()

    @property
    def standing(self) -> Standing:
        return standing_on(self.today, self.account, self.programme)

    def hold(
        self,
        hold_id: str,
        redemptions: Sequence[Redemption],
        until: datetime,
        settles_as: Origin | None = None,
        order_key: str | None = None,
        by: Actor | None = None,
    ) -> None:
        """Puts approved rewards, and their price, out of reach. To replace a hold, loosen it before judging anew."""
        if hold_id in self.account.holds:
            raise Conflict("This order holds rewards already")
        if redemptions:
            if len(self.account.holds) >= MAX_HOLDS:
                raise Conflict(f"The member has {MAX_HOLDS} open orders with rewards: finish or cancel one")
            held = self._reserve(redemptions)
            self.account.holds[hold_id] = Hold(
                redemptions=list(redemptions),
                lots=held,
                expires_at=until,
                settles_as=settles_as,
                order_key=order_key,
                by=by,
            )
        self._expire()

    def extend(self, hold_id: str, until: datetime) -> None:
        if hold := self.account.holds.get(hold_id):
            hold.expires_at = max(hold.expires_at, until)

    def release(self, hold_id: str) -> None:
        """Does nothing if the hold is settled, released or expired already."""
        if hold_id in self.account.holds:
            self.loosen(hold_id)
            self._expire()

    def loosen(self, hold_id: str) -> None:
        """Releases it for the same order to hold or buy anew. Points that passed their last day in it still pay."""
        if hold := self.account.holds.pop(hold_id, None):
            self._count_uses(hold.redemptions, -1)
            self._purse.put_back(hold.lots)

    def claim(self, origin: Origin, redemptions: Sequence[Redemption]) -> None:
        """Spends on rewards where the till tells us nothing of the bill."""
        paid = self._reserve(redemptions)
        self._purse.visit(self.today)
        self._book_claim(origin, redemptions, paid, self.now)

    def purchase(
        self,
        origin: Origin,
        sale: Sale,
        redemptions: Sequence[Redemption] = (),
        hold_id: str | None = None,
        order_key: str | None = None,
    ) -> Purchase:
        """Pays for the rewards, from the hold if it is still there, and only then earns. It never refuses.

        It counts at its own time. Points that have expired since can pay for it, and a visit can have kept them alive.
        Purchases with one `order_key` are parts of one order.
        """
        at = min(sale.at, self.now)  # A till's clock may run ahead.
        day, purse = self.programme.day_of(at), self._purse
        with purse.visiting_on(day) as revived:
            if hold_id and (hold := self.account.holds.pop(hold_id, None)):
                redemptions, paid = hold.redemptions, hold.lots
            else:
                redemptions = as_payable(self.account, redemptions, self.now)
                paid = self._reserve(redemptions)
                self.journal.may_oversell |= hold_id is not None
            revived -= lots.total(purse.expire())
            reasons, spent_lots = self._spend(redemptions, paid, origin)
            order, part = self.account.join_split_order(order_key, at) if order_key else None, origin.key
            earning, lot = (
                earn_for(self.account, self.programme, sale._replace(at=at), order, part),
                purse.last_day(day),
            )
            if order:
                order.shares.setdefault(part, Share()).reward_ids = [used.reward_id for used in redemptions]
            purse.credit(earning.points, day)
            self._days.earn(day, earning.points, earning.withheld)
            reasons += earning.reasons + _moved(Movement.EXPIRED, "lateReport", revived - lots.total(purse.expire()))
        entry = self._post(EntryKind.PURCHASE, origin, reasons, at)
        entry.amount_minor, entry.currency = sale.paid_minor, sale.currency
        entry.order_key, entry.voucher_costs = order_key, dict(sale.voucher_costs or {})
        entry.rewards = reward_uses(self.programme, redemptions, sale.currency, sale.reward_costs)
        self._expire()
        return Purchase(
            origin=origin,
            member_id=self.account.id,
            at=at,
            currency=sale.currency,
            paid_minor=sale.paid_minor,
            terms=earning.terms,
            earned=earning.points,
            withheld=earning.withheld,
            lot=lot,
            entry=entry.number if spent_lots and self.account.write_offs else None,
            redemptions=list(redemptions),
            spent_lots=spent_lots,
            points_after=self.account.points,
        )

    def refund(self, purchase: Purchase, amount_minor: int | None = None, lines: Sequence[Line] = ()) -> Refund:
        """Refunds that much of the purchase, at most what is left of it, and updates its record. It never refuses."""
        currency = purchase.currency
        if purchase.undone:
            return Refund.of_nothing(currency, self.account.points)
        amount_minor, lost, is_part = purchase.lose(amount_minor, lines, self.account.split_orders)
        paid: Lots = purchase.spent_lots if purchase.undone else {}
        used: list[Redemption] = purchase.redemptions if purchase.undone else []
        reasons = self._return_rewards("refund", used, paid, purchase.entry or 0)
        owed = self._days.lose(purchase, lost, of_its_order=is_part)
        not_taken = self._purse.take_back(owed, purchase.lot, purchase.origin.key)
        purchase.taken_back += owed
        purchase.forgiven += sum(reason.points for reason in not_taken)
        reasons += _moved(Movement.TAKEN_BACK, "refund", -lost)
        reasons += _moved(Movement.TAKEN_BACK, DAILY_CAP, lost - owed) + not_taken
        entry = self._post(EntryKind.REFUND, purchase.origin, reasons)
        entry.amount_minor, entry.currency = -amount_minor, currency
        self._expire()
        return Refund(
            amount_minor=amount_minor,
            currency=currency,
            taken_back=owed,
            returned=lots.total(paid),
            points_after=self.account.points,
        )

    def undo_refunds(self, purchase: Purchase, but: Sequence[tuple[int, Sequence[Line]]]) -> None:
        """Gives back what a till's refunds of a purchase without rewards took, except for those that stand."""
        refunded_before, worth = purchase.refunded_minor, purchase.points_left
        purchase.refunded_minor, purchase.returned_products, purchase.undone = 0, {}, False
        for amount_minor, lines in (*but, *((refund.amount_minor, refund.lines) for refund in purchase.by_staff)):
            purchase.note_refund(amount_minor, lines)
        due = self._days.regain(purchase, max(purchase.points_left - worth, 0))
        never_taken, purchase.forgiven = write_offs.cancel(
            self.account.write_offs, purchase.origin.key, due, purchase.forgiven
        )
        purchase.taken_back -= due
        self._purse.put_back({purchase.lot: due - never_taken}, afresh=True)
        reasons = _moved(Movement.TAKEN_BACK, "refundCancelled", due)
        reasons += _moved(Movement.FORGIVEN, "refundCancelled", -never_taken)
        entry = self._post(EntryKind.REFUND, purchase.origin, reasons)
        entry.amount_minor, entry.currency = refunded_before - purchase.refunded_minor, purchase.currency

    def undo_claim(self, claim: Entry, redemptions: Sequence[Redemption], paid: Lots) -> None:
        self._post(EntryKind.REFUND, claim.origin, self._return_rewards("undo", redemptions, paid, claim.number))
        self._expire()

    def adjust(self, origin: Origin, points: int, note: str | None, kind: EntryKind = EntryKind.ADJUSTMENT) -> Entry:
        """A correction by staff, or an opening balance. Only the latter may start below zero."""
        if points < 0 and -points > self.account.points and kind is not EntryKind.OPENING:
            raise Conflict(f"The member has {self.account.points} points, so {-points} cannot be taken")
        taken = self._purse.take(-points)
        if points < 0:
            self._purse.borrow(-points - lots.total(taken))
        else:
            self._purse.credit(points, self.today)
        entry = self._post(kind, origin, [Reason(movement=Movement.ADJUSTED, rule=kind, points=points)])
        entry.note, entry.taken = note, taken if self.programme.expiry else {}
        return entry

    def undo_adjustment(self, adjustment: Entry, *, before_expiry: bool = False) -> None:
        """As with a refund, points that are spent already become a debt if the programme allows one."""
        points, reasons = adjustment.points, _moved(Movement.ADJUSTED, "undo", -adjustment.points)
        expiry = None if before_expiry else self.programme.expiry
        lot = expiry.last_day(self.programme.day_of(adjustment.at)) if expiry else NEVER
        if points > 0:
            reasons += self._purse.take_back(points, lot)
        else:
            reasons += self._purse.return_spent(adjustment.taken or {lot: -points}, adjustment.number, afresh=True)
        self._post(EntryKind.ADJUSTMENT, adjustment.origin, reasons)

    def exchange(self, origin: Origin, redemption: Redemption, voucher: Voucher) -> None:
        """Pays for one approved reward, and gives it as that voucher. It is no visit, so it keeps no points alive."""
        reasons, paid = self._spend([redemption], self._reserve([redemption]), origin)
        entry = self._post(EntryKind.EXCHANGE, origin, reasons)
        voucher.bought = Bought(entry=entry.number, lots=paid, counts_in_stock=redemption.counts_in_stock)
        self.give_voucher(voucher)

    def hand_back(self, origin: Origin, vouchers: Sequence[Voucher]) -> None:
        """Returns what these bought vouchers cost. The points keep their last days, or exchanging would renew them."""
        reasons = []
        for voucher in vouchers:
            assert voucher.bought
            del self.account.vouchers[voucher.code]
            uncount_exchange(self.account, self.journal, voucher)
            points = lots.total(voucher.bought.lots)
            reasons.append(Reason(movement=Movement.RETURNED, rule=f"reward:{voucher.reward_id}", points=points))
            reasons += self._purse.return_spent(voucher.bought.lots, voucher.bought.entry)
        self._post(EntryKind.REFUND, origin, reasons)
        self._expire_lots()

    def take_points_of(self, other: "Ledger") -> None:
        """With their last days, and the debt too."""
        theirs, points = other.account, other.account.points
        self._purse.put_back(theirs.lots)
        self._purse.borrow(theirs.debt)
        self._purse.follow_policy()
        theirs.lots, theirs.debt = {}, 0
        other._post(EntryKind.MERGE, Origin(reference=self.account.id), _moved(Movement.ADJUSTED, "merge", -points))
        self._post(EntryKind.MERGE, Origin(reference=theirs.id), _moved(Movement.ADJUSTED, "merge", points))

    def give_points(self, occasion: str, points: int) -> None:
        self._purse.credit(points, self.today)
        self._post(EntryKind.GIFT, Origin(), [Reason(movement=Movement.EARNED, rule=f"gift:{occasion}", points=points)])

    def give_voucher(self, voucher: Voucher) -> None:
        voucher.given_as = voucher.given_as or self.programme.find_reward(voucher.reward_id)
        self.account.add_voucher(voucher)
        self.journal.issued.append(voucher)
        expires_at = voucher.expires_at.isoformat() if voucher.expires_at else None
        self.announce(EventType.VOUCHER_ISSUED, code=voucher.code, rewardId=voucher.reward_id, expiresAt=expires_at)

    def announce(self, event: EventType, **data: int | str | None) -> None:
        self.journal.events.append(Event(type=event, at=self.now, member_id=self.account.id, data=data))

    def _catch_up(self) -> None:
        self.account.split_orders = worth_keeping(self.account.split_orders, self.now)
        self._purse.follow_policy()
        for hold_id, hold in sorted(self.account.holds.items(), key=lambda pair: pair[1].expires_at):
            if hold.expires_at > self.now:
                continue
            if hold.settles_as:
                del self.account.holds[hold_id]
                with self.journal.caused_by(hold.by or SOME_TILL):
                    self._book_claim(hold.settles_as, hold.redemptions, hold.lots, hold.expires_at)
            else:
                self.release(hold_id)
        self._expire()

    def _expire(self) -> None:
        self._expire_lots()
        expired = [voucher for voucher in self.account.vouchers.values() if voucher.has_expired(self.now)]
        if bought := [voucher for voucher in expired if voucher.bought]:
            with self.journal.caused_by(CALENDAR):
                self.hand_back(Origin(), bought)
        for voucher in expired:
            self.account.vouchers.pop(voucher.code, None)

    def _expire_lots(self) -> None:
        if expired := self._purse.expire():
            at = day_start(max(expired) + timedelta(days=1), self.programme.zone)
            reasons = _moved(Movement.EXPIRED, "expiry", -lots.total(expired))
            with self.journal.caused_by(CALENDAR):
                self._post(EntryKind.EXPIRY, Origin(), reasons, at)

    def _reserve(self, redemptions: Sequence[Redemption]) -> Lots:
        """Counts the uses and takes the price, as far as the points go."""
        self._count_uses(redemptions, 1)
        return self._purse.take(sum(redemption.points for redemption in redemptions))

    def _count_uses(self, redemptions: Sequence[Redemption], sign: int) -> None:
        count_uses(self.account, self.journal, self.programme, redemptions, sign)

    def _book_claim(self, origin: Origin, redemptions: Sequence[Redemption], paid: Lots, at: datetime) -> None:
        reasons, taken = self._spend(redemptions, paid, origin)
        entry = self._post(EntryKind.CLAIM, origin, reasons, at)
        entry.redemptions, entry.taken = list(redemptions), taken
        entry.rewards = reward_uses(self.programme, redemptions, self.programme.currency_at(origin.venue_id))

    def _spend(self, redemptions: Sequence[Redemption], paid: Lots, origin: Origin) -> tuple[list[Reason], Lots]:
        """Books reserved rewards as spent. Returns the reasons, and the lots that a full refund gives back."""
        reasons = []
        for redemption in redemptions:
            rule = f"{'voucher' if redemption.voucher else 'reward'}:{redemption.reward_id}"
            reasons.append(Reason(movement=Movement.SPENT, rule=rule, points=-redemption.points))
            if voucher := redemption.voucher:
                self.announce(
                    EventType.VOUCHER_REDEEMED, code=voucher.code, rewardId=voucher.reward_id, venueId=origin.venue_id
                )
        short = sum(redemption.points for redemption in redemptions) - lots.total(paid)
        if self.programme.allow_negative_balance:
            lots.add(paid, {self._purse.last_day(self.today): short})
        return reasons + self._purse.owe(short), paid

    def _return_rewards(self, rule: str, redemptions: Sequence[Redemption], paid: Lots, entry: int) -> list[Reason]:
        self._count_uses(redemptions, -1)
        return _moved(Movement.RETURNED, rule, lots.total(paid)) + self._purse.return_spent(paid, entry, afresh=True)

    def _post(self, kind: EntryKind, origin: Origin, reasons: list[Reason], at: datetime | None = None) -> Entry:
        self.account.entry_count += 1
        entry = Entry(
            member_id=self.account.id,
            number=self.account.entry_count,
            kind=kind,
            at=at or self.now,
            origin=origin,
            reasons=reasons,
            balance=self.account.balance,
        )
        self.journal.entries.append(entry)
        return entry


def _moved(movement: Movement, rule: str, points: int) -> list[Reason]:
    return [Reason(movement=movement, rule=rule, points=points)] if points else []
