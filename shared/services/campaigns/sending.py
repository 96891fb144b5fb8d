"""Sending, one member after another.

One transaction makes a member a participant, gives the voucher, moves the cursor, and notes that a mail is owed. A
second notes that SES has taken it. So only a crash between SES's answer and that note sends a mail twice.

Both groups come from the same walk and pass the same checks, and the lot is drawn last. So they are alike wherever the
walk is stopped.
"""

from collections.abc import Iterator
from functools import partial

from shared.domain.campaigns.campaign import Campaign, Participant, State, Walk
from shared.domain.campaigns.plan import Plan
from shared.domain.errors import Conflict
from shared.domain.points.ledger import Ledger
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Tenant
from shared.messaging.failures import GiveUp, OurTrouble, TryAgain
from shared.messaging.mail import Mail, send_mail
from shared.runtime import clock
from shared.runtime.tokens import new_code
from shared.services import programmes
from shared.services.campaigns import audience, mails
from shared.services.campaigns.allowance import Allowance, give_way
from shared.services.campaigns.walks import Turn
from shared.services.points.ledgers import find_account, ledger_of, save
from shared.store.kinds.campaigns import PARTICIPANT, Served, served_at
from shared.store.kinds.points import ACCOUNT, EVERY_MEMBER
from shared.store.reader import Listed, Page, Reader
from shared.store.work import Work, transact

_MOST_REFUSALS_IN_A_ROW = 5
"""More than that is not the addresses' fault, and going on would use up the segment without reaching it."""


def steps(turn: Turn, plan: Plan) -> Iterator[None]:
    """Yields wherever another job could take over."""
    allowance = Allowance()
    _send_owed(turn, plan, allowance)
    while True:
        page = _next_candidates(turn, plan)
        for listed in page.items:
            allowance.require_quota()
            tenant = programmes.latest(turn.programme_id)
            if trouble := plan.trouble_with_reward(tenant.programme, clock.now()):
                turn.pause(trouble)
            turn.change(partial(_take_in, tenant, plan, listed))
            _send_owed(turn, plan, allowance)
            yield
        turn.change(partial(_turn_page, page.cursor))
        yield


def _next_candidates(turn: Turn, plan: Plan) -> Page[Listed]:
    """Sifts a page in a few round trips. Those who joined after the owner pressed Send are left out."""
    reader = Reader(turn.programme_id, unreadable=[])
    campaign, walk = turn.read(reader)
    assert campaign.started_at
    page = reader.listed_from(ACCOUNT, EVERY_MEMBER, "", limit=audience.PAGE, cursor=walk.cursor)
    refs = [ACCOUNT.at(listed.key.id) for listed in page.items]
    reader.fetch(*refs)
    earlier = [account for account in filter(None, map(reader.get, refs)) if account.created_at <= campaign.started_at]
    matches = audience.matching(reader, programmes.read(reader), plan.segment, audience.reachable(earlier))
    chosen = {account.id for account in matches}
    return Page([listed for listed in page.items if listed.key.id in chosen], page.cursor)


def _turn_page(cursor: str | None, work: Work, campaign: Campaign, walk: Walk) -> None:
    walk.cursor, walk.waits_for_quota = cursor, False
    if not cursor:
        campaign.end(State.SENT, work.now)


def _take_in(tenant: Tenant, plan: Plan, listed: Listed, work: Work, campaign: Campaign, walk: Walk) -> None:
    walk.cursor, walk.waits_for_quota = listed.cursor, False
    work.fetch(ACCOUNT.at(listed.key.id), PARTICIPANT.at(campaign.id, listed.key.id))
    account = work.get(ACCOUNT.at(listed.key.id))
    if not (account and account.profile.email and audience.reachable([account])):
        return
    mailbox = served_at(campaign.id, account.profile.email)
    if work.exists(mailbox) or any(work.get(PARTICIPANT.at(campaign.id, member_id)) for member_id in account.ids):
        return
    participant = Participant(member_id=account.id, at=work.now, entry_count=account.entry_count)
    ledger = ledger_of(tenant, account, work.now)
    try:
        voucher = _give_voucher(ledger, plan, campaign)
    except Conflict:  # The account is full of vouchers. Tried before the lot, so that both groups lose alike.
        return
    work.put(PARTICIPANT.at(campaign.id, account.id), participant)
    work.put(mailbox, Served(kept_until=participant.discard_at))
    if campaign.holds_out(account.id, plan.hold_out_percent):
        participant.is_held_out = True
        campaign.delivery.held_out += 1
        return
    campaign.delivery.owed_to = account.id
    if voucher:
        participant.voucher_code = voucher.code
        save(work, tenant, ledger)


def _give_voucher(ledger: Ledger, plan: Plan, campaign: Campaign) -> Voucher | None:
    if not (plan.voucher and campaign.reward):
        return None
    voucher = plan.voucher.voucher(new_code(), campaign.reward, ledger.programme, ledger.now)
    voucher.given_as = campaign.reward  # Today's may be less than the mail promises.
    ledger.give_voucher(voucher)
    return voucher


def _send_owed(turn: Turn, plan: Plan, allowance: Allowance) -> None:
    campaign, _ = turn.read(Reader(turn.programme_id))
    if not (member_id := campaign.delivery.owed_to):
        return
    allowance.take_one()
    mail, refusal = _mail_as_of_now(turn, plan, member_id), None
    try:
        if mail:
            send_mail(mail)
    except GiveUp as error:
        refusal = error
    except OurTrouble:
        raise
    except TryAgain:
        raise give_way() from None
    in_a_row = transact(turn.programme_id, partial(_settle, turn, member_id, bool(mail), bool(refusal)))
    if in_a_row >= _MOST_REFUSALS_IN_A_ROW:
        turn.pause(f"{in_a_row} mails in a row were refused ({refusal}). `tillpoints doctor` checks the sender")


def _mail_as_of_now(turn: Turn, plan: Plan, member_id: str) -> Mail | None:
    """Read after the wait for SES, in which the campaign may have been stopped or the member have withdrawn."""
    reader = Reader(turn.programme_id)
    reader.fetch(turn.campaign_at, ACCOUNT.at(member_id), PARTICIPANT.at(turn.campaign_at.id, member_id))
    campaign, _ = turn.read(reader)
    account, participant = find_account(reader, member_id), reader.get(PARTICIPANT.at(campaign.id, member_id))
    if not (account and participant and audience.reachable([account])):
        return None
    if _has_been_mailed(reader, campaign, set(account.ids) - {member_id}):
        return None
    voucher = account.vouchers.get(participant.voucher_code or "")
    if participant.voucher_code and (not voucher or voucher.has_expired(reader.now)):
        return None
    return mails.to_member(programmes.current(turn.programme_id), plan, account, voucher)


def _has_been_mailed(reader: Reader, campaign: Campaign, member_ids: set[str]) -> bool:
    found = (reader.get(PARTICIPANT.at(campaign.id, member_id)) for member_id in member_ids)
    return any(participant and not participant.is_held_out for participant in found)


def _settle(turn: Turn, member_id: str, was_tried: bool, was_refused: bool, work: Work) -> int:
    """Even if the campaign has been stopped meanwhile. Returns how many mails in a row were refused."""
    campaign = work.get(turn.campaign_at)
    if not campaign or (delivery := campaign.delivery).owed_to != member_id:
        return 0
    delivery.owed_to = None
    if was_tried and not was_refused:
        delivery.mailed, delivery.refusals_in_a_row = delivery.mailed + 1, 0
    else:
        delivery.undelivered += 1
        delivery.refusals_in_a_row += was_refused
    work.put(turn.campaign_at, campaign)
    return delivery.refusals_in_a_row
