"""Who matches a segment, and who of those may be mailed. Counting and sending ask alike."""

from collections.abc import Sequence

from shared.domain.campaigns.campaign import Campaign, Walk
from shared.domain.campaigns.plan import Plan, Segment
from shared.domain.points.account import Account
from shared.domain.programme import Tenant
from shared.messaging import mail_stops
from shared.services.accounting import habits
from shared.services.campaigns.walks import Turn
from shared.services.points.ledgers import ledger_of
from shared.store.kinds.points import ACCOUNT, EVERY_MEMBER
from shared.store.reader import Reader
from shared.store.work import Work

PAGE = 100


def matching(reader: Reader, tenant: Tenant, segment: Segment, accounts: Sequence[Account]) -> list[Account]:
    """Never a member who is blocked, erased or merged into another."""
    usable = [account for account in accounts if account.is_usable]
    known = habits.of_members(reader, usable)
    # Opening a ledger changes its account, and only a caller who saves it may do that.
    ledgers = (ledger_of(tenant, account.model_copy(deep=True), reader.now) for account in usable)
    return [
        account for account, ledger in zip(usable, ledgers, strict=True) if segment.matches(ledger, known[account.id])
    ]


def reachable(accounts: Sequence[Account]) -> list[Account]:
    willing = [account for account in accounts if account.accepts_marketing]
    stopped = mail_stops.find_all(account.profile.email for account in willing)
    return [account for account in willing if account.profile.email not in stopped]


def count_page(turn: Turn, tenant: Tenant, plan: Plan) -> None:
    reader = Reader(tenant.id, unreadable=[])
    _, before = turn.read(reader)
    page = reader.listed(ACCOUNT, EVERY_MEMBER, limit=PAGE, cursor=before.cursor)
    matches = matching(reader, tenant, plan.segment, page.items)
    willing, mailable = sum(account.accepts_marketing for account in matches), len(reachable(matches))

    def add(work: Work, campaign: Campaign, walk: Walk) -> None:
        if walk.cursor != before.cursor or not (count := walk.count):
            return
        count.members += sum(account.is_usable for account in page.items)
        count.without_consent += len(matches) - willing
        count.mail_stopped += willing - mailable
        count.reachable += mailable
        walk.cursor = page.cursor
        if not page.cursor:
            campaign.count, campaign.walk = count, None

    turn.change(add)
