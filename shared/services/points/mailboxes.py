"""Gifts and once-only rewards come once a year for a mailbox, however often it joins and under whichever address."""

from collections import Counter
from datetime import date, timedelta
from typing import Any

from shared.domain.identifiers import mailbox_of
from shared.domain.points import calendar
from shared.domain.points.account import Account
from shared.domain.points.calendar import Given
from shared.domain.points.ledger import Ledger
from shared.runtime.tokens import digest, new_code
from shared.store.items import Ref
from shared.store.kinds.membership import RETIRED, Mailbox, Retired, mailbox_at, retired_at
from shared.store.kinds.points import ACCOUNT, email_at
from shared.store.work import Work

_YEAR = timedelta(days=365)
_MEMBERS_KEPT = 10


def arrive(work: Work, ledger: Ledger) -> bool:
    """For an account that has just got its address. Says whether the mailbox has had no welcome gift."""
    account = ledger.account
    if not (address := account.profile.email) or not _gives_anything_once(ledger):
        return True
    # Imported members, and release 1's, are in no mailbox's list.
    plain = email_at(mailbox_of(address))
    work.fetch(mailbox_at(address), plain, retired_at(email_at(address)))
    mailbox, holder = _open(work, address), work.get(plain)
    others = [
        other
        for other in dict.fromkeys([*mailbox.member_ids, *([holder.member_id] if holder else [])])
        if other != account.id
    ]
    work.fetch(*map(ACCOUNT.at, others))
    for member_id in account.ids:
        mailbox.uses_by_leaver.pop(_mark(address, member_id), None)
    usage = sum(map(Counter[str], mailbox.uses_by_leaver.values()), Counter[str]())
    for other in filter(None, map(work.get, map(ACCOUNT.at, others))):
        usage.update(other.usage)
        _link(work, ledger, other)
        _note_welcome(mailbox, ledger.programme.day_of(other.created_at))
    account.mailbox_usage = dict(Counter(account.mailbox_usage) | _of_limited_rewards(ledger, usage))
    is_new = not (_is_recent(mailbox.welcomed_on, ledger) or work.get(retired_at(email_at(address))))
    if is_new:
        _note_welcome(mailbox, ledger.today)
    mailbox.member_ids = [*others, account.id][-_MEMBERS_KEPT:]
    return is_new


def is_stranger(work: Work, address: str, to: Account) -> bool:
    """Whether the mailbox is not that member's, and has never been any member's as far as we can tell."""
    plain, mailbox = email_at(mailbox_of(address)), mailbox_at(address)
    traces: list[Ref[Any]] = [plain, mailbox, *map(retired_at, (plain, email_at(address))), _former(address)]
    work.fetch(*traces)
    return mailbox_of(address) != mailbox_of(to.profile.email or "") and not any(map(work.exists, traces))


def leave(work: Work, ledger: Ledger) -> None:
    """For an account that is about to lose its address."""
    account = ledger.account
    if (address := account.profile.email) and _gives_anything_once(ledger):
        mailbox = _open(work, address)
        mailbox.member_ids = [other for other in mailbox.member_ids if other != account.id]
        if own := _of_limited_rewards(ledger, Counter(account.usage)):
            known = mailbox.uses_by_leaver | {_mark(address, account.id): dict(own)}
            mailbox.uses_by_leaver = dict(list(known.items())[-_MEMBERS_KEPT:])
        mailbox.birthday_gift_on = max(
            filter(None, (mailbox.birthday_gift_on, account.last_birthday_gift)), default=None
        )
        _note_welcome(mailbox, ledger.programme.day_of(account.created_at))
        if (gifts := ledger.programme.gifts) and gifts.referral and not work.get(_former(address)):
            work.put(_former(address), Retired())


def celebrate_birthday(work: Work, ledger: Ledger) -> Given:
    account, birthday = ledger.account, ledger.account.next_birthday
    if not (account.profile.email and birthday and birthday <= ledger.today and _gives_anything_once(ledger)):
        return calendar.celebrate_birthday(ledger, new_code())
    mailbox, own = _open(work, account.profile.email), account.last_birthday_gift
    if mailbox.birthday_gift_on != own and _is_recent(mailbox.birthday_gift_on, ledger):
        account.next_birthday = account.profile.birthday_from(ledger.today + timedelta(days=1))
        return Given()
    given = calendar.celebrate_birthday(ledger, new_code())
    if account.last_birthday_gift != own:
        mailbox.birthday_gift_on = account.last_birthday_gift
    return given


def _former(address: str) -> Ref[Retired]:
    """It outlasts the mailbox's own item, which is kept for a year."""
    return RETIRED.at(digest(f"former/{mailbox_of(address)}")[:20])


def _open(work: Work, address: str) -> Mailbox:
    """To be changed in place: it is written with the work."""
    stored = work.get(mailbox_at(address))
    mailbox = stored if stored and stored.kept_until > work.now else Mailbox(kept_until=work.now)
    mailbox.kept_until = work.now + _YEAR
    work.put(mailbox_at(address), mailbox)
    return mailbox


def _link(work: Work, ledger: Ledger, other: Account) -> None:
    account = ledger.account
    if any(reward.per_member_limit for reward in ledger.programme.rewards) and other.id not in account.ids:
        for one, two in ((account, other), (other, account)):
            one.same_mailbox = list(dict.fromkeys([*one.same_mailbox, two.id]))[-_MEMBERS_KEPT:]
        work.put(ACCOUNT.at(other.id), other)


def _mark(address: str, member_id: str) -> str:
    return digest(f"{mailbox_of(address)}/{member_id}")[:8]


def _gives_anything_once(ledger: Ledger) -> bool:
    return bool(ledger.programme.gifts) or any(reward.per_member_limit for reward in ledger.programme.rewards)


def _of_limited_rewards(ledger: Ledger, usage: Counter[str]) -> Counter[str]:
    return +Counter({reward.id: usage[reward.id] for reward in ledger.programme.rewards if reward.per_member_limit})


def _note_welcome(mailbox: Mailbox, day: date) -> None:
    mailbox.welcomed_on = max(day, mailbox.welcomed_on or day)


def _is_recent(day: date | None, ledger: Ledger) -> bool:
    return day is not None and ledger.today - day < _YEAR
