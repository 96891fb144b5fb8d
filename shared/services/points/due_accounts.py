"""The sweep's look at an account that is due: it books expiry, frees holds, warns, and gives the birthday gift."""

from collections.abc import Callable, Sequence

from shared.domain.points import calendar
from shared.domain.points.account import Account
from shared.domain.points.calendar import ExpiryWarning
from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.messaging.letters import language_of, letter
from shared.messaging.mail import queue_mail
from shared.phrases import expiry_mail
from shared.phrases.letters import amount
from shared.services import programmes
from shared.services.points import gifts, mailboxes
from shared.services.points.ledgers import open_ledger, save
from shared.store.items import Key
from shared.store.work import Work, transact

Look = Callable[[Work, Tenant, Ledger], None]


def review_account(key: Key, also: Sequence[Look] = ()) -> None:
    """`also` is what other subjects do with a due account, in the same transaction."""
    tenant = programmes.current(key.programme_id)

    def change(work: Work) -> None:
        ledger = open_ledger(work, tenant, key.id, even_erased=True)
        account = ledger.account
        if not account.review_at or account.review_at > work.now:
            return
        for look in also:
            look(work, tenant, ledger)
        gifts.announce(work, tenant, account, gifts.BIRTHDAY, mailboxes.celebrate_birthday(work, ledger))
        if warning := calendar.warn_of_expiry(ledger):
            _mail_warning(work, tenant, account, warning)
        save(work, tenant, ledger)

    transact(tenant.id, change)


def _mail_warning(work: Work, tenant: Tenant, account: Account, warning: ExpiryWarning) -> None:
    programme, language = tenant.programme, language_of(tenant.programme, account)
    subject = expiry_mail.STAMPS_SUBJECT if programme.in_stamps else expiry_mail.SUBJECT
    words = expiry_mail.ON_ONE_DAY if warning.first_day == warning.last_day else expiry_mail.OVER_SOME_DAYS
    points = amount(programme, warning.points, language)
    text = words(language, programme=programme.name, points=points, day=warning.first_day)
    if mail := letter(tenant, account, subject(language, programme=programme.name), [text]):
        queue_mail(work, mail, member_id=account.id)
