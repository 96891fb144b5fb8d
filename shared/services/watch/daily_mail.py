"""The owners' morning mail. A day without a finding has no digest, so nothing is due and nothing is sent."""

from datetime import datetime, time, timedelta

from shared.domain.programme import Programme, Tenant
from shared.domain.watch import wording
from shared.domain.watch.finding import Digest, Finding
from shared.messaging.mail import Mail, queue_mail
from shared.runtime.settings import settings
from shared.services import programmes
from shared.services.identity import staff
from shared.services.watch.findings import Shown, with_members
from shared.store.items import Key
from shared.store.kinds.watch import DIGEST, FINDING
from shared.store.reader import all_pages
from shared.store.work import Work, transact

SENT_AT = time(7)
FINDINGS_IN_A_MAIL = 50


def include(work: Work, programme: Programme, finding: Finding) -> None:
    """In tomorrow's mail, whatever day the finding is of: a sale may be reported late."""
    today = programme.day_of(work.now)
    ref = DIGEST.at(str(today))
    digest = work.get(ref) or Digest(due_at=datetime.combine(today + timedelta(days=1), SENT_AT, programme.zone))
    if finding.id in digest.finding_ids or digest.has_more:
        return
    if len(digest.finding_ids) < FINDINGS_IN_A_MAIL:
        digest.finding_ids.append(finding.id)
    else:
        digest.has_more = True
    work.put(ref, digest)


def review(key: Key) -> None:
    """The digest goes in the commit that queues its mails, so they are queued once. Each owner's is a job apart."""
    tenant = programmes.current(key.programme_id)
    owners = [person for person in all_pages(lambda cursor: staff.page(tenant, cursor=cursor)) if person.is_owner]

    def change(work: Work) -> None:
        digest = work.get(DIGEST.at(key.id))
        if digest is None or digest.due_at > work.now:
            return
        work.delete(DIGEST.at(key.id))
        work.fetch(*(refs := [FINDING.at(finding_id) for finding_id in sorted(digest.finding_ids)]))
        shown = with_members(work, list(filter(None, map(work.get, refs))))
        if shown and settings().mail_sender:
            for owner in owners[: work.room]:
                queue_mail(work, _mail(tenant, owner.email, shown, has_more=digest.has_more), member_id=None)

    transact(tenant.id, change)


def _mail(tenant: Tenant, to: str, shown: list[Shown], *, has_more: bool) -> Mail:
    """It names no member, since a mail cannot be erased."""
    name, office = tenant.programme.name, f"{settings().public_url}/office/{tenant.id}"
    paragraphs = ["These things are unusual. Each may have a good reason."]
    for finding, members in shown:
        lines = [f"{finding.day}: {wording.sentence(finding, tenant.programme)}."]
        lines += [f"By: {' '.join(wording.doers(finding).split())}"] if finding.by else []
        lines += [f"{office}/members/{account.id}" for account in members]
        paragraphs.append("\n".join(lines))
    paragraphs.append(f"{'There are more. ' if has_more else ''}All findings: {office}/watch")
    count = f"{'more than ' if has_more else ''}{len(shown)} {'thing' if len(shown) == 1 else 'things'}"
    return Mail(to=to, sender_name=name, subject=f"{name}: {count} to look at", text="\n\n".join(paragraphs) + "\n")
