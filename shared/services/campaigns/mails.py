"""A campaign's mail: for a member, and as a sample for the owner."""

import re

from shared.domain.campaigns.campaign import Status
from shared.domain.campaigns.plan import Plan
from shared.domain.errors import Conflict, InvalidInput
from shared.domain.language import Language
from shared.domain.points.account import Account
from shared.domain.points.calendar import Given
from shared.domain.points.voucher import Voucher
from shared.domain.programme import Tenant
from shared.messaging import letters, mail_stops
from shared.messaging.mail import Mail, queue_mail
from shared.runtime import clock
from shared.runtime.settings import settings
from shared.services.identity import staff
from shared.services.identity.rate_limits import RateLimit
from shared.services.points import gifts
from shared.store.reader import all_pages
from shared.store.work import Work, transact

_TRIALS = RateLimit("trial mails", 10, 3600)
"""They come out of the quota that is kept for signing in."""
_SAMPLE = "sample"


def to_member(tenant: Tenant, plan: Plan, account: Account, voucher: Voucher | None) -> Mail:
    assert account.profile.email
    assert account.marketing
    language = plan.language_for(account.profile.language, tenant.programme)
    return _write(tenant, plan, account.profile.email, language, voucher, account.marketing.unsubscribe_token)


def samples(tenant: Tenant, status: Status, to: str = "") -> dict[Language, Mail]:
    """As a member gets it, but that its voucher and its link to unsubscribe are nobody's."""
    campaign, plan, voucher = status.campaign, status.plan, None
    if plan.voucher and (reward := campaign.reward or tenant.programme.find_reward(plan.voucher.reward_id)):
        voucher = plan.voucher.voucher(_SAMPLE, reward, tenant.programme, campaign.started_at or clock.now())
    return {language: _write(tenant, plan, to, language, voucher, _SAMPLE) for language in plan.mail}


def send_trial(tenant: Tenant, status: Status, to: str) -> None:
    """One mail for each language. Only to the staff, since nobody else has agreed to it."""
    require_sender()
    if staff.id_for(to) not in (person.id for person in all_pages(lambda cursor: staff.page(tenant, cursor=cursor))):
        raise InvalidInput.at("to", "must be the address of somebody on the staff")
    if stopped := mail_stops.find(to):
        raise Conflict(f"That address gets no mail since a {stopped.reason}: add the person to the staff again")

    def change(work: Work) -> None:
        _TRIALS.require_room(work, tenant.id)
        _TRIALS.record(work, tenant.id)
        for mail in samples(tenant, status, to).values():
            queue_mail(work, mail.model_copy(update={"subject": f"[Trial] {mail.subject}"}), member_id=None)

    transact(tenant.id, change)


def require_sender() -> None:
    if not settings().mail_sender:
        raise Conflict("This deployment has no sender address for mail: set mailSender, and deploy again")


def _write(tenant: Tenant, plan: Plan, to: str, language: Language, voucher: Voucher | None, token: str) -> Mail:
    wording = plan.mail[language]
    paragraphs = re.split(r"\r?\n\s*\n", wording.text)
    paragraphs += gifts.describe(Given(voucher=voucher), tenant.programme, language)
    return letters.compose(tenant, to, language, wording.subject, paragraphs, token)
