"""Enrolling members, and looking after their details and cards."""

import uuid
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta

from shared.domain import names
from shared.domain.errors import Conflict
from shared.domain.events import EventType
from shared.domain.identifiers import as_uuid, canonical, canonical_email, mailbox_of
from shared.domain.points import calendar, cards
from shared.domain.points.account import Account, Invitation, Profile
from shared.domain.points.entry import Entry
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.runtime.tokens import new_code, new_digits
from shared.services.membership import consents, name_index, waiting_jobs
from shared.services.membership.search import identify
from shared.services.points import gifts, histories, mailboxes
from shared.services.points.ledgers import change_member, find_account, ledger_of, open_ledger, save
from shared.store.items import Key, Ref
from shared.store.kinds.membership import (
    ERASED_CARD,
    FORMER_CARD,
    FormerCard,
    LastPointer,
    Retired,
    phone_at,
    retired_at,
)
from shared.store.kinds.points import ACCOUNT, CARD, EVERY_MEMBER, Pointer, card_at, email_at
from shared.store.reader import Page, Reader
from shared.store.work import Work, transact

# Eleven digits at most: a spreadsheet shows twelve as 1.23E+11.
_CARD_DIGITS = 11
_LATE_REFUNDS = timedelta(days=30)

_ITEMS_BESIDE_THE_NAME = 6
"""An account, an entry, a card, an address, a phone number and an announcement."""
ITEMS_OF_A_MEMBER = _ITEMS_BESIDE_THE_NAME + names.MAX_WORDS
"""The most that `open_account` and saving it put in a transaction. `items_of` says it for one profile."""


class AlreadyEnrolled(Conflict):
    def __init__(self, field: str, member_id: str) -> None:
        super().__init__(f"{field}: belongs to the member {member_id} already")
        self.field = field
        self.member_id = member_id


def enrol(tenant: Tenant, profile: Profile, card_number: str | None = None, *, marketing: bool = False) -> Ledger:
    member_id = str(uuid.uuid4())

    def change(work: Work) -> Ledger:
        if work.get(ACCOUNT.at(member_id)):
            return open_ledger(work, tenant, member_id)
        return join(work, tenant, member_id, profile, card_number, marketing=marketing)

    return transact(tenant.id, change)


def join(
    work: Work,
    tenant: Tenant,
    member_id: str,
    profile: Profile,
    card_number: str | None = None,
    *,
    consented: bool = False,
    marketing: bool = False,
    invitation: Invitation | None = None,
) -> Ledger:
    """Enrols and saves. Joining again with the same mailbox brings no second welcome gift."""
    ledger = open_account(work, tenant, member_id, profile, card_number)
    ledger.account.consented_at = work.now if consented else None
    consents.record(work, ledger.account, marketing)
    _wait_for_birthday_gift(ledger)
    if mailboxes.arrive(work, ledger):
        gifts.announce(work, tenant, ledger.account, gifts.WELCOME, calendar.welcome(ledger, new_code()))
    if invitation:
        ledger.account.invitation = invitation.model_copy(update={"entries_seen": ledger.account.entry_count})
    save(work, tenant, ledger)
    return ledger


def open_account(work: Work, tenant: Tenant, member_id: str, profile: Profile, card_number: str | None) -> Ledger:
    """A new account with its card and address reserved, for the caller to save."""
    account = Account(id=member_id, created_at=work.now, card_number=_reserve_card(work, member_id, card_number))
    ledger = Ledger(account, tenant.programme, work.now)
    set_profile(work, ledger, profile, is_new=True)
    ledger.announce(EventType.MEMBER_ENROLLED)
    return ledger


def items_of(profile: Profile) -> int:
    return _ITEMS_BESIDE_THE_NAME + len(names.words_of(profile.name))


def pointers_to(account: Account) -> list[Ref[Pointer]]:
    """Those of its card, and of its address and phone number if it has them."""
    email, phone = account.profile.email, account.profile.phone
    return [card_at(account.card_number), *([email_at(email)] if email else []), *([phone_at(phone)] if phone else [])]


def unlist(work: Work, account: Account) -> None:
    """For an import that is undone. Unlike erasing, it leaves no trace, so a corrected file can bring the member."""
    work.fetch(*pointers_to(account))
    for pointer in pointers_to(account):
        if (holder := work.get(pointer)) and holder.member_id == account.id:
            work.delete(pointer)
    name_index.update(work, account.model_copy(update={"profile": Profile()}))


def get(tenant: Tenant, member_id: str) -> Ledger:
    return open_ledger(Reader(tenant.id), tenant, member_id)


def search(tenant: Tenant, text: str) -> list[Ledger]:
    """By card number, also a replaced one, by address, id or phone number. `search.find` also takes a name."""
    return [match.ledger for match in identify(tenant, text)]


def page(
    tenant: Tenant,
    limit: int = 100,
    cursor: str | None = None,
    *,
    newest_first: bool = False,
    unreadable: list[Key] | None = None,
) -> Page[Ledger]:
    """An account that cannot be read is left out. It is named in the log, and put on `unreadable`."""
    reader = Reader(tenant.id, unreadable=[] if unreadable is None else unreadable)
    found = reader.listed(ACCOUNT, EVERY_MEMBER, limit=limit, cursor=cursor, backwards=newest_first)
    ledgers = [
        ledger_of(tenant, account, reader.now) for account in found.items if not (account.erased or account.merged_into)
    ]
    return Page(ledgers, found.cursor)


def history(tenant: Tenant, member_id: str, limit: int = 50, cursor: str | None = None) -> Page[Entry]:
    """Newest first."""
    account = book_arrears(tenant, member_id).account
    return histories.page(Reader(tenant.id), account, limit, cursor, backwards=True)


def book_arrears(tenant: Tenant, member_id: str) -> Ledger:
    """Books what time has done since the last write, so that the stored entries explain the balance."""

    def change(work: Work) -> Ledger:
        ledger = open_ledger(work, tenant, member_id)
        if ledger.journal.entries:
            save(work, tenant, ledger)
        return ledger

    return transact(tenant.id, change)


def edit(tenant: Tenant, member_id: str, changes: Mapping[str, object], marketing: bool | None = None) -> Ledger:
    """`changes` are validated values by the profile's field names. None clears a field."""

    def change(work: Work, ledger: Ledger) -> tuple[Profile, Ledger]:
        before = ledger.account.profile
        after = before.model_copy(update=changes)
        moves = mailbox_of(before.email or "") != mailbox_of(after.email or "")
        if moves:
            mailboxes.leave(work, ledger)
        set_profile(work, ledger, after)
        if moves:
            mailboxes.arrive(work, ledger)
        if marketing is not None:
            consents.record(work, ledger.account, marketing)
        if before.birthday != after.birthday:
            _wait_for_birthday_gift(ledger)
        return before, ledger

    before, ledger = change_member(tenant, member_id, change)
    waiting_jobs.forget_former_address(tenant, before.email, ledger.account)
    return ledger


def set_blocked(tenant: Tenant, member_id: str, blocked: bool) -> Ledger:
    def change(_: Work, ledger: Ledger) -> Ledger:
        cards.set_blocked(ledger.account, blocked, ledger.now)
        return ledger

    return change_member(tenant, member_id, change)


def replace_card(tenant: Tenant, member_id: str, card_number: str | None = None) -> Ledger:
    """All the member's cards end. Their numbers stay reserved, so that a lost card never opens another account."""

    def change(work: Work, ledger: Ledger) -> Ledger:
        account = ledger.account
        if card_number is None or canonical(card_number) != canonical(account.card_number):
            note_former_cards(work, account.id, account.card_numbers)
            cards.replace_all(account, _reserve_card(work, account.id, card_number), work.now)
        return ledger

    return change_member(tenant, member_id, change)


def note_former_cards(work: Work, member_id: str, numbers: Sequence[str]) -> None:
    refs = {FORMER_CARD.at(member_id, card_at(number).id): card_at(number).id for number in numbers}
    work.fetch(*refs)
    for ref, pointer_id in refs.items():
        if not work.get(ref):
            work.put(ref, FormerCard(pointer_id=pointer_id))


def retire(work: Work, pointer: Ref[Pointer]) -> None:
    """Frees a card number, an address or a phone number for anybody to enrol with, but not for an import."""
    work.fetch(pointer, retired_at(pointer))
    if (holder := work.get(pointer)) and pointer.kind is CARD:
        kept_until = work.now + _LATE_REFUNDS
        work.put(ERASED_CARD.at(pointer.id), LastPointer(member_id=holder.member_id, kept_until=kept_until))
    elif holder:
        work.delete(pointer)
    if not work.get(retired_at(pointer)):
        work.put(retired_at(pointer), Retired())


def _reserve_card(work: Work, member_id: str, card_number: str | None) -> str:
    if card_number is None:
        # Not read first: in the rare case that it is taken, the commit conflicts and the next run draws another.
        card_number = new_digits(_CARD_DIGITS)
    elif (named := as_uuid(card_number)) and (other := find_account(work, named)) and other.id != member_id:
        # A till looks for a card first, so this one would take the other member's points.
        raise AlreadyEnrolled("cardNumber", named)
    elif (holder := work.get(card_at(card_number))) and holder.member_id != member_id:
        account = find_account(work, holder.member_id)
        if not (account and (account.erased or account.id == member_id)):
            raise AlreadyEnrolled("cardNumber", holder.member_id)
    work.put(card_at(card_number), Pointer(member_id=member_id))
    return card_number


def _wait_for_birthday_gift(ledger: Ledger) -> None:
    account, gift = ledger.account, ledger.programme.gifts and ledger.programme.gifts.birthday
    if gift and account.next_birthday:
        earliest = max(account.next_birthday, ledger.today + timedelta(days=gift.wait_days))
        account.next_birthday = account.profile.birthday_from(earliest)


def set_profile(work: Work, ledger: Ledger, profile: Profile, *, is_new: bool = False) -> None:
    """The one place where a profile changes, with all that leads to the member by it. The caller saves."""
    account, before = ledger.account, ledger.account.profile
    if canonical_email(before.email or "") != canonical_email(profile.email or ""):
        _repoint(work, account.id, email_at, before.email, profile.email)
        account.address_changes += bool(before.email)
    if mailbox_of(before.email or "") != mailbox_of(profile.email or ""):
        account.withdraw_marketing(ledger.now)
    if before.phone != profile.phone:
        _repoint(work, account.id, phone_at, before.phone, profile.phone)
    account.set_profile(profile, ledger.today)
    if is_new:
        name_index.add(work, account)
    else:
        name_index.update(work, account)


def _repoint(work: Work, member_id: str, at: Callable[[str], Ref[Pointer]], old: str | None, new: str | None) -> None:
    if new:
        if holder := work.get(at(new)):
            raise AlreadyEnrolled(at(new).kind.name, holder.member_id)
        work.put(at(new), Pointer(member_id=member_id))
    if old:
        retire(work, at(old))
