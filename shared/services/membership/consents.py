"""Consent to marketing mail. It is apart from the consent that a card needs."""

from datetime import datetime

from shared.domain.errors import InvalidInput
from shared.domain.points.account import Account, MarketingConsent
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.messaging.mail import Mail
from shared.runtime.tokens import new_token
from shared.services.points.ledgers import change_member, find_account, open_ledger, save
from shared.store.kinds.marketing import unsubscribe_at
from shared.store.kinds.points import Pointer
from shared.store.reader import Reader
from shared.store.work import Work, transact


def set_marketing(tenant: Tenant, member_id: str, wanted: bool) -> Ledger:
    def change(work: Work, ledger: Ledger) -> Ledger:
        record(work, ledger.account, wanted)
        return ledger

    return change_member(tenant, member_id, change)


def record(work: Work, account: Account, wanted: bool, at: datetime | None = None) -> None:
    """A repeat keeps the first time. The caller saves."""
    if not wanted:
        account.withdraw_marketing(at or work.now)
    elif not account.profile.email:
        raise InvalidInput.at("marketingConsent", "needs an e-mail address")
    elif not account.marketing_since:
        token = account.marketing.unsubscribe_token if account.marketing else _new_token(work, account)
        account.marketing = MarketingConsent(given_at=at or work.now, unsubscribe_token=token)


def holder(reader: Reader, unsubscribe_token: str) -> Account | None:
    pointer = reader.get(unsubscribe_at(unsubscribe_token))
    return find_account(reader, pointer.member_id) if pointer else None


def unsubscribe(tenant: Tenant, token: str) -> bool:
    """Says whether the token is one of ours. Safe to repeat, and it works for a blocked card too."""

    def change(work: Work) -> bool:
        if (account := holder(work, token)) and account.marketing_since:
            ledger = open_ledger(work, tenant, account.id)
            ledger.account.withdraw_marketing(work.now)
            save(work, tenant, ledger)
        return account is not None

    return transact(tenant.id, change)


def still_allow(tenant: Tenant, member_id: str | None, mail: Mail) -> bool:
    """For a mail that has waited in the queue, during which its reader may have unsubscribed."""
    if not (mail.unsubscribe_url and member_id):
        return True
    account = find_account(Reader(tenant.id), member_id)
    return account is not None and account.accepts_marketing and account.profile.email == mail.to


def _new_token(work: Work, account: Account) -> str:
    token = new_token()
    work.put(unsubscribe_at(token), Pointer(member_id=account.id))
    return token
