"""Showing a guest the rewards within reach, and claiming them by the ids that were shown."""

import uuid
from collections import Counter
from collections.abc import Mapping, Sequence

from shared.domain.errors import BlockedCard, InvalidInput, UnknownReward, VoucherUsed
from shared.domain.identity.keys import Caller
from shared.domain.points import cards
from shared.domain.points.account import Account, stock_units
from shared.domain.points.entry import Origin
from shared.domain.points.evaluator import Occasion, Pick, Rule, RulesFailed
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Programme, Tenant
from shared.domain.register import OFFER_LIFE, AlreadyClaimed, MemberNeeded, Menu, Offer, Offered, Option, OptionRefused
from shared.domain.venue import Venue
from shared.services.points import approval, typed_identifiers
from shared.services.points.ledgers import move_stock, open_ledger, require_usable, save, stock_counters
from shared.store.items import Ref
from shared.store.kinds.register import OFFER
from shared.store.work import Work, transact

# An option's id is a UUID whose first half names the offer, and whose second half is the option's own secret.
_OFFER_PART = 18
_MAX_OFFERS_IN_A_CLAIM = 10


def show(tenant: Tenant, venue: Venue, scanned: str | None) -> Menu:
    programme = tenant.programme
    if not scanned and all(reward.needs_member for reward in programme.rewards):
        raise MemberNeeded

    def change(work: Work) -> Menu:
        ledger = on_screen = None
        if scanned:
            guest = typed_identifiers.find(work, tenant, scanned, venue.id, *stock_counters(programme))
            guest.usable()
            ledger, on_screen = None if guest.earns_only else guest.ledger, guest.on_screen
        account = ledger.account if ledger else None
        taken = approval.stock_taken(work, programme, ledger)
        offer_id = str(uuid.uuid4())[:_OFFER_PART]
        offered = [
            _offered(offer_id + str(uuid.uuid4())[_OFFER_PART:], pick, account, taken)
            for pick in approval.within_reach(work, programme, ledger, Occasion(work.now, venue.id, venue.currency))
        ]
        if offered:
            offer = Offer(
                member_id=account.id if account else None,
                card_generation=account.card_generation if account else 0,
                venue_id=venue.id,
                expires_at=work.now + OFFER_LIFE,
                options={shown.option_id[_OFFER_PART:]: _option(shown.pick) for shown in offered},
            )
            work.put(OFFER.at(offer_id), offer)
        return Menu(on_screen, offered, work.now + OFFER_LIFE)

    return transact(tenant.id, change)


def claim(caller: Caller, option_ids: Sequence[str]) -> None:
    """All or nothing. An id listed twice is two uses; an id that was claimed before is not paid for again."""
    tenant, programme = caller.tenant, caller.programme
    uses = Counter(option_ids)
    if len({_offer_at(option_id) for option_id in uses}) > _MAX_OFFERS_IN_A_CLAIM:
        raise InvalidInput.at("rewardIds", f"come from more than {_MAX_OFFERS_IN_A_CLAIM} fetches")

    def change(work: Work) -> None:
        work.fetch(*map(_offer_at, uses), *stock_counters(programme))
        found = {option_id: _find(work, caller, option_id, quantity) for option_id, quantity in uses.items()}
        if not (fresh := {option_id: pair for option_id, pair in found.items() if not pair[1].claimed}):
            return
        offers = [offer for offer, _ in fresh.values()]
        ledger, venue = _guest_of(work, tenant, offers), tenant.with_closed_venues.venue(offers[0].venue_id)
        picks = {key: _pick(programme, ledger, key, option, uses[key]) for key, (_, option) in fresh.items()}
        occasion = Occasion(work.now, venue.id, venue.currency)
        if failures := approval.judge(work, programme, ledger, list(picks.values()), occasion):
            first = failures[0]
            at_fault = [key for key, pick in picks.items() if pick.reward.id == first.reward_id]
            # The same reward may be there for points and by voucher.
            at_fault.sort(key=lambda key: bool(picks[key].voucher) == (first.rule is Rule.VOUCHER))
            raise OptionRefused(at_fault[-1], RulesFailed(programme, failures))

        redemptions = [pick.approved() for pick in picks.values()]
        if ledger:
            reference = next(iter(fresh))[:_OFFER_PART]
            ledger.claim(Origin(channel=caller.key.channel, reference=reference, venue_id=venue.id), redemptions)
            save(work, tenant, ledger)
        else:
            move_stock(work, programme, stock_units(redemptions))
        for option_id, (offer, option) in fresh.items():
            option.claimed = uses[option_id]
            work.put(_offer_at(option_id), offer)

    transact(tenant.id, change)


def _offer_at(option_id: str) -> Ref[Offer]:
    return OFFER.at(option_id[:_OFFER_PART])


def _option(pick: Pick) -> Option:
    return Option(
        reward_id=pick.reward.id, voucher_code=pick.voucher.code if pick.voucher else None, points=pick.points
    )


def _offered(option_id: str, pick: Pick, account: Account | None, taken: Mapping[str, int]) -> Offered:
    """An id is good for one use, whatever the member could afford: claiming it again looks like a repeat."""
    limit = None if pick.is_bought else pick.reward.total_limit
    in_total = None if limit is None else limit - taken[pick.reward.id]
    return Offered(option_id, pick, in_total if account else 1, 1)


def _find(work: Work, caller: Caller, option_id: str, quantity: int) -> tuple[Offer, Option]:
    offer = work.get(_offer_at(option_id))
    option = offer.options.get(option_id[_OFFER_PART:]) if offer else None
    if (
        not (offer and option)
        or caller.key.venue_id not in (None, offer.venue_id)
        or (offer.expires_at <= work.now and not option.claimed)
    ):
        raise OptionRefused(option_id, UnknownReward(option_id))
    if 0 < option.claimed < quantity:
        raise OptionRefused(option_id, AlreadyClaimed())
    return offer, option


def _guest_of(work: Work, tenant: Tenant, offers: Sequence[Offer]) -> Ledger | None:
    member_ids = {offer.member_id for offer in offers if offer.member_id}
    if len(member_ids) > 1 or len({offer.venue_id for offer in offers}) > 1:
        raise InvalidInput.at("rewardIds", "were fetched for different guests or venues")
    if not member_ids:
        return None
    ledger = require_usable(open_ledger(work, tenant, member_ids.pop()))
    if any(
        offer.member_id and not cards.is_current(ledger.account, offer.member_id, offer.card_generation)
        for offer in offers
    ):
        raise BlockedCard
    return ledger


def _pick(programme: Programme, ledger: Ledger | None, option_id: str, option: Option, quantity: int) -> Pick:
    voucher = ledger.account.vouchers.get(option.voucher_code or "") if ledger else None
    if option.voucher_code and not voucher:
        raise OptionRefused(option_id, VoucherUsed())
    if not (reward := voucher.reward(programme) if voucher else programme.find_reward(option.reward_id)):
        raise OptionRefused(option_id, UnknownReward(option.reward_id))
    if option.points is not None and option.points < reward.price_points:
        reward = reward.model_copy(update={"price_points": option.points})
    return Pick(reward, quantity, voucher)
