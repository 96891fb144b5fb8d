"""The gift for a member who has stayed away.

No till notes a visit for it. The account says from which day an absence can count at the earliest, and so when to
look. The look reads the member's habits, and either gives or moves that day on.
"""

from datetime import timedelta

from shared.domain.points import calendar
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.services.accounting import habits
from shared.services.points import gifts
from shared.store.work import Work


def look(work: Work, tenant: Tenant, ledger: Ledger) -> None:
    account, programme = ledger.account, ledger.programme
    gift, due = calendar.win_back_of(programme), calendar.win_back_day(ledger)
    if not (gift and due and due <= ledger.today):
        return
    seen_at = habits.of_member(work, account).last_seen
    seen_on = seen_at and programme.day_of(seen_at)
    if seen_on and ledger.today < seen_on + timedelta(days=gift.after_days):
        account.absence_from = seen_on
        return
    account.absence_from = ledger.today
    if seen_on and not account.blocked and (not account.won_back_on or account.won_back_on <= seen_on):
        account.won_back_on = ledger.today
        gifts.announce(work, tenant, account, gifts.WIN_BACK, gifts.give(ledger, "win-back", gift))
