"""Vouchers and welcome gifts that staff hand out. They may be in no entry, so the page that gives one notes it."""

from functools import partial

from shared.domain.errors import Unavailable
from shared.domain.identity.staff import StaffMember
from shared.domain.points.account import Account
from shared.domain.points.actor import Actor, staff_actor
from shared.domain.points.entry import EntryKind
from shared.domain.points.ledger import Ledger
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Programme, Tenant
from shared.domain.watch.finding import Finding, Mark, Sign
from shared.runtime import clock
from shared.runtime.telemetry import logger
from shared.services.points import staff_limits
from shared.services.watch import looking
from shared.store.kinds.points import voucher_at
from shared.store.reader import Reader
from shared.store.work import transact


def note_voucher(tenant: Tenant, person: StaffMember, member_id: str, voucher: Voucher) -> None:
    mark = Mark(member_id=member_id, voucher=voucher.code, at=clock.now(), points=_worth(tenant.programme, voucher))
    _note(tenant, person, Sign.MANY_VOUCHERS, mark)


def note_welcome(tenant: Tenant, person: StaffMember, enrolled: Ledger) -> None:
    entry = next((entry for entry in enrolled.journal.entries if entry.kind is EntryKind.GIFT), None)
    voucher = next(iter(enrolled.journal.issued), None)
    if entry or voucher:
        mark = Mark(
            member_id=enrolled.account.id,
            number=entry.number if entry else None,
            voucher=voucher.code if voucher else None,
            at=enrolled.now,
            points=(entry.points if entry else 0) + (_worth(tenant.programme, voucher) if voucher else 0),
        )
        _note(tenant, person, Sign.MANY_WELCOME_GIFTS, mark)


def givers(tenant: Tenant, account: Account) -> dict[str, Actor]:
    """Who gave the member's vouchers, by their codes."""
    reader = Reader(tenant.id)
    reader.fetch(*map(voucher_at, account.vouchers))
    return {code: issued.by for code in account.vouchers if (issued := reader.get(voucher_at(code))) and issued.by}


def _worth(programme: Programme, voucher: Voucher) -> int:
    return staff_limits.worth_of(voucher.given_as, staff_limits.ceiling_of(programme))


def _note(tenant: Tenant, person: StaffMember, sign: Sign, mark: Mark) -> None:
    day, by = tenant.programme.day_of(mark.at), staff_actor(person.id, person.name)
    finding = Finding(sign=sign, day=day, doer=f"staff/{person.id}", marks=[mark], by=[by])
    try:
        transact(tenant.id, partial(looking.keep, tenant.programme, finding))
    except Unavailable:
        # The gift itself is made. Answering with an error would invite staff to make it again.
        logger.error("A gift is missing from what looks wrong", member_id=mark.member_id)
