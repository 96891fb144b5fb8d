"""The card, its rewards and vouchers, the kiosk code, and the history."""

from functions.pages.guest import account, marketing, plastic_card, wallet
from functions.pages.guest.gate import Guest, member
from functions.pages.site import Pages, Site, anybody
from functions.pages.visit import Reply, Visit
from shared.domain import errors
from shared.domain.kiosk import Wanted
from shared.domain.model import Input, Label, Points
from shared.domain.points.evaluator import RulesFailed
from shared.domain.stamps import stamp_card
from shared.domain.ways_to_spend import Way, ways_to_spend
from shared.phrases import card, till
from shared.services.identity import devices, keys
from shared.services.kiosk import kiosk_codes
from shared.services.membership import guest_sessions, members
from shared.services.points import exchanges, next_rewards
from shared.services.ticketing import voucher_scans
from shared.services.wallet import credentials
from shared.store.reader import all_pages

_RECENT_ENTRIES = 4
_MAX_PICKS = 20

pages = Pages("/card/<programme>")


class _Exchange(Input):
    form_id: Label
    reward_id: Label
    points: Points
    """The price on the page."""


@pages.get("", member)
def show_card(guest: Guest) -> Reply:
    vouchers = guest.ledger.account.vouchers.values()
    return guest.page(
        "card",
        vouchers=[voucher for voucher in vouchers if voucher.reward(guest.programme)],
        standing=guest.ledger.standing,
        wallets=credentials.offered(),
        stamp_card=stamp_card(guest.programme, guest.ledger.account.points, guest.ledger.now),
        ways=_ways_to_spend(guest),
        prospects=next_rewards.of(guest.tenant, guest.ledger),
        history=members.history(guest.tenant, guest.member_id, _RECENT_ENTRIES),
    )


@pages.get("/join", anybody)
def scan_poster(visit: Visit) -> Reply:
    """Here and not under `/join`, since a browser sends the session's cookie only to the card's own path."""
    return visit.redirect(visit.home if guest_sessions.signed_in(visit.tenant, visit.session) else visit.entrance)


@pages.get("/vouchers/<code>", member)
def show_voucher(guest: Guest, code: str) -> Reply:
    """On a page of its own, so that a scanner sees one code at a time."""
    voucher = guest.ledger.account.vouchers.get(code)
    if not (voucher and (reward := voucher.reward(guest.programme))):
        raise errors.UnknownVoucher
    return guest.page(
        "voucher", voucher=voucher, reward=reward, scanned=voucher_scans.qr_text(guest.programme, voucher)
    )


@pages.get("/history", member)
def show_history(guest: Guest) -> Reply:
    cursor = guest.request.query_value("cursor")
    return guest.page("history", history=members.history(guest.tenant, guest.member_id, 30, cursor))


@pages.get("/rewards", member)
def pick_rewards(guest: Guest) -> Reply:
    prospects, on_offer = next_rewards.of(guest.tenant, guest.ledger), exchanges.on_offer(guest.tenant, guest.ledger)
    return guest.page("rewards", prospects=prospects, on_offer=on_offer, ways=_ways_to_spend(guest))


@pages.post("/exchange", member)
def exchange_points(guest: Guest) -> Reply:
    form = guest.form
    asked = form.parse(_Exchange)
    try:
        _, voucher = exchanges.exchange(
            guest.tenant, guest.member_id, asked.form_id, asked.reward_id, None, asked.points
        )
    except RulesFailed as refusal:
        form.problems[""] = till.explain(refusal.failures[0], guest.language, guest.write.in_stamps)
    except exchanges.PriceRose:
        form.problems[""] = card.PRICE_ROSE(guest.language)
    except errors.InvalidInput:
        form.problems[""] = till.UNKNOWN_REWARD(guest.language)
    else:
        return guest.redirect(f"{guest.home}/vouchers/{voucher.code}")
    return pick_rewards(guest)


@pages.post("/vouchers/<code>/hand-back", member)
def hand_back(guest: Guest, code: str) -> Reply:
    try:
        exchanges.hand_back(guest.tenant, guest.member_id, code)
    except errors.Conflict:
        guest.form.problems[""] = till.VOUCHER_GONE(guest.language)
        return show_card(guest)
    return guest.redirect(guest.home)


@pages.post("/rewards", member)
def issue_kiosk_code(guest: Guest) -> Reply:
    form = guest.form
    wanted = [Wanted(voucher_code=code) for code in form.all("voucher")]
    wanted += [Wanted(reward_id=reward_id) for reward_id in form.all("reward")]
    if len(wanted) > _MAX_PICKS:
        raise errors.InvalidInput.at("reward", f"at most {_MAX_PICKS} can be picked")
    try:
        code = kiosk_codes.issue(guest.tenant, guest.member_id, wanted)
    except RulesFailed as refusal:
        form.problems[""] = till.explain(refusal.failures[0], guest.language, guest.write.in_stamps)
    except errors.UnknownReward:
        form.problems[""] = till.UNKNOWN_REWARD(guest.language)
    except (errors.UnknownVoucher, errors.VoucherUsed, errors.VoucherExpired):
        form.problems[""] = till.VOUCHER_GONE(guest.language)
    else:
        return guest.page("kiosk_code", code=code, minutes=kiosk_codes.CODE_LIFE.seconds // 60)
    return pick_rewards(guest)


def _ways_to_spend(guest: Guest) -> dict[Way, list[str]]:
    every_key = list(all_pages(lambda cursor: keys.page(guest.tenant, cursor=cursor)))
    return ways_to_spend(guest.programme, every_key, devices.every(guest.tenant))


site = Site(pages, account.pages, marketing.pages, plastic_card.pages, wallet.pages)
handler = site.handle
