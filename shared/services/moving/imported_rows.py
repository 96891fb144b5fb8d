"""Rows become members. A row that finds its member there already changes nothing, so any row may come again."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC
from functools import partial

from shared.domain.basket import Channel
from shared.domain.errors import Conflict
from shared.domain.identifiers import as_uuid, canonical
from shared.domain.moving import Row, RowProblem, Tally, in_batches
from shared.domain.points import opening
from shared.domain.points.account import Account, GrantedTier, MergedMember
from shared.domain.points.entry import EntryKind, Origin
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.services.membership import consents, members
from shared.services.points.ledgers import find_account, save
from shared.store.items import Ref
from shared.store.kinds.membership import retired_at
from shared.store.kinds.moving import LIFE, Seals, member_id_of, pointers_of, seals_at
from shared.store.kinds.points import ACCOUNT, CARD, IssuedVoucher, Pointer, card_at, entry_at, voucher_at
from shared.store.work import Work, transact

_ROWS_AT_ONCE = 30
_ROWS_IN_A_BATCH = 500
_BYTES_AT_ONCE = 1_000_000
_CODES_WITH_THE_ACCOUNT = 20
_LONGEST_PADDED_CARD = 20


def take(tenant: Tenant, import_id: str, rows: Sequence[Row], *, dry_run: bool, exact_cards: bool = False) -> Tally:
    """No two of the rows may share a card number, an address or a phone number."""
    intake, tally, at_once = _Intake(tenant, import_id, exact_cards), Tally(), _ROWS_AT_ONCE
    for batch in in_batches(rows, _ROWS_IN_A_BATCH, _BYTES_AT_ONCE):
        done = 0
        while done < len(batch):
            taken = transact(tenant.id, partial(intake.take_some, batch[done : done + at_once]), dry_run=dry_run)
            tally.add(taken)
            # What was read for rows that did not fit is read again, so offer few more than fitted last time.
            done, at_once = done + taken.settled, min(taken.settled + 2, _ROWS_AT_ONCE)
        for row in batch:
            if _has_many_codes(row):
                transact(tenant.id, partial(_register_codes, row), dry_run=dry_run)
    return tally


@dataclass(frozen=True, slots=True)
class _Intake:
    tenant: Tenant
    import_id: str
    exact_cards: bool

    def take_some(self, rows: Sequence[Row], work: Work) -> Tally:
        """As many of the first rows as fit one transaction."""
        pointers = [pointer for row in rows for pointer in pointers_of(row)]
        alike = [pointer for row in rows for pointer in self._cards_alike(row)]
        codes = [voucher_at(voucher.code) for row in rows for voucher in row.vouchers or ()]
        seals = [seals_at(self.import_id, row.row) for row in rows]
        work.fetch(*pointers, *map(retired_at, pointers), *alike, *codes, *seals)
        known = [holder.member_id for pointer in pointers if (holder := work.get(pointer))]
        work.fetch(*map(ACCOUNT.at, known), *(entry_at(member_id, 1) for member_id in known))
        tally = Tally()
        for row in rows:
            if tally.added and work.room < _most_items(row):
                break
            tally.add(self._not_new(work, row) or self._add(work, row))
        return tally

    def _not_new(self, work: Work, row: Row) -> Tally | None:
        identity, *others = pointers_of(row)
        if holder := work.get(identity):
            is_own = holder.member_id == member_id_of(self.import_id, row.row)
            return Tally(added=1, points=row.points) if is_own else _known(work, row, holder)
        if work.get(retired_at(identity)):
            return Tally(skipped=1)
        for holder in filter(None, map(work.get, self._cards_alike(row))):
            cause = f"differs only in leading zeros from a card of the member {holder.member_id}"
            return _refused(
                row, "cardNumber", f"{cause}. A spreadsheet drops them. If they are two cards, set exactCards"
            )
        cards = [("cardNumber", row.card_number or ""), *(("otherCards", card) for card in row.other_cards or ())]
        for column, card in cards:
            if (member_id := as_uuid(card)) and work.get(ACCOUNT.at(member_id)):
                return _refused(row, column, "is the id of a member, and so cannot be a card")
        for pointer in others:
            column = "otherCards" if pointer.kind is CARD else pointer.kind.name
            if holder := work.get(pointer):
                whose = f"belongs to the member {holder.member_id}"
                return _refused(row, column, f"{whose}, who has another card" if row.card_number else whose)
            if work.get(retired_at(pointer)):
                return _refused(row, column, "was a member's, who changed it or was erased: enrol this one by hand")
        for voucher in row.vouchers or ():
            # The codes of a member who is gone are free, as after an undone import.
            issued = work.get(voucher_at(voucher.code))
            if issued and (owner := work.get(ACCOUNT.at(issued.member_id))) and not owner.erased:
                return _refused(row, "vouchers", f"has a code that belongs to the member {owner.id}")
        if row.vouchers and not self._fits_an_account(work, row):
            return _refused(row, "vouchers", "has more than an account can hold")
        return None

    def _fits_an_account(self, work: Work, row: Row) -> bool:
        trial = Account(id="", created_at=work.now, card_number="")
        try:
            self._furnish(Ledger(trial, self.tenant.programme, work.now), row)
        except Conflict:
            return False
        return True

    def _cards_alike(self, row: Row) -> list[Ref[Pointer]]:
        """The same number with more or fewer leading zeros. Looked up one by one, so it finds any release's members."""
        card = canonical(row.card_number or "")
        if self.exact_cards or not card.isdigit():
            return []
        bare = card.lstrip("0") or "0"
        widths = range(len(bare), _LONGEST_PADDED_CARD + 1)
        return [card_at(bare.zfill(width)) for width in widths if width != len(card)]

    def _add(self, work: Work, row: Row) -> Tally:
        member_id = member_id_of(self.import_id, row.row)
        seals = work.get(seals_at(self.import_id, row.row)) or Seals(kept_until=work.now + LIFE)
        if row.row in seals.by_row:
            return Tally(added=1, points=row.points)  # A worker's late repeat, after the member has gone again.
        if seals.is_undone:
            return _refused(row, None, "came after the import was undone")
        ledger = members.open_account(work, self.tenant, member_id, row.profile, row.card_number)
        self._furnish(ledger, row)
        if row.marketing_since and row.email:
            consents.record(work, ledger.account, True, min(row.marketing_since, work.now).astimezone(UTC))
        _add_other_cards(work, ledger.account, row.other_cards or ())
        if _has_many_codes(row):
            ledger.journal.issued.clear()
        save(work, self.tenant, ledger)
        seals.by_row[row.row] = opening.Seal.of(ledger.account)
        work.put(seals_at(self.import_id, row.row), seals)
        return Tally(added=1, points=row.points)

    def _furnish(self, ledger: Ledger, row: Row) -> None:
        account, origin = ledger.account, Origin(channel=Channel.ADMIN, reference=self.import_id)
        account.blocked, account.consented_at = row.blocked, row.consented_at
        account.created_at = min(row.joined_at or ledger.now, ledger.now).astimezone(ledger.now.tzinfo)
        account.earned_by_day = dict(row.earned_by_day or {})
        if row.granted_tier and row.granted_until:
            account.granted_tier = GrantedTier(
                tier_id=row.granted_tier, first_day=ledger.today, last_day=row.granted_until
            )
        opening.bring_points(ledger, origin, row.points, row.lots or {})
        for voucher in row.vouchers or ():
            opening.bring_voucher(ledger, origin, voucher)


def _add_other_cards(work: Work, account: Account, cards: Sequence[str]) -> None:
    """As a merge would have left them, but with no history of their own."""
    others = {canonical(card): card for card in cards if canonical(card) != canonical(account.card_number)}
    for place, card in enumerate(others.values()):
        account.merged[member_id_of(account.id, place)] = MergedMember(entry_count=0, card_number=card)
        work.put(card_at(card), Pointer(member_id=account.id))
    members.note_former_cards(work, account.id, list(others.values()))


def _has_many_codes(row: Row) -> bool:
    return len(row.vouchers or ()) > _CODES_WITH_THE_ACCOUNT


def _most_items(row: Row) -> int:
    """With its seals. A bought voucher is a code, an entry and a count of stock."""
    of_vouchers = sum(3 if voucher.bought else 1 for voucher in row.vouchers or ())
    return members.items_of(row.profile) + 1 + bool(row.marketing_since) + of_vouchers + 2 * len(row.other_cards or ())


def _register_codes(row: Row, work: Work) -> None:
    """For codes that did not fit beside their account. Importing the row again makes up for any that were missed."""
    holder = work.get(pointers_of(row)[0])
    if not (account := holder and work.get(ACCOUNT.at(holder.member_id))):
        return
    work.fetch(*map(voucher_at, account.vouchers))
    for code, voucher in account.vouchers.items():
        if not (issued := work.get(voucher_at(code))) or issued.member_id != account.id:
            work.put(voucher_at(code), IssuedVoucher(member_id=account.id, voucher=voucher))


def _known(work: Work, row: Row, holder: Pointer) -> Tally:
    """Points that the member never got, as one who joined during the move, must not vanish without a word."""
    account, first = find_account(work, holder.member_id), work.get(entry_at(holder.member_id, 1))
    opened_with = first.points if first and first.kind is EntryKind.OPENING else 0
    if account is None or account.erased or row.points in (0, opened_with, account.balance):
        return Tally(skipped=1)
    whose = f"the member {account.id} exists, opened with {opened_with} and has {account.balance}"
    return _refused(row, "points", f"{whose}: if {row.points} are due, make an adjustment")


def _refused(row: Row, column: str | None, message: str) -> Tally:
    return Tally(refused=1, problems=[RowProblem(row=row.row, column=column, message=message)])
