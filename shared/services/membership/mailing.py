"""Whether a member gets mail."""

from shared.domain.points.ledger import Ledger
from shared.domain.programme import Tenant
from shared.messaging import mail_stops
from shared.services.membership import consents, members
from shared.store.kinds.mail import MailStop, StopReason


def stop_of(ledger: Ledger) -> MailStop | None:
    return mail_stops.find(ledger.account.profile.email)


def resume(tenant: Tenant, member_id: str) -> Ledger:
    """Changes nothing for a member whose mail is not stopped. Reporting spam counts as unsubscribing."""
    ledger = members.get(tenant, member_id)
    if (stop := stop_of(ledger)) and stop.reason is StopReason.COMPLAINT and ledger.account.marketing_since:
        ledger = consents.set_marketing(tenant, member_id, False)
    if address := ledger.account.profile.email:
        mail_stops.lift(address)
    return ledger
