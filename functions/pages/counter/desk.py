"""The counter's first screen, and its one box."""

from functions.pages.counter import camera, drafts, enrolment, entrance, member
from functions.pages.counter.gate import REMEMBERED_FOR, VENUE, Counter, at_venue
from functions.pages.site import Pages, Site
from functions.pages.visit import Reply
from shared.domain.errors import UnknownReward, VoucherExpired, VoucherUsed
from shared.domain.points.cards import FoundBy
from shared.phrases import counter, till
from shared.phrases.phrase import Phrase
from shared.services.counter import lookup
from shared.services.membership import members

pages = Pages("/office/<programme>/counter")


@pages.get("", at_venue)
def ready(desk: Counter) -> Reply:
    if drafts.awaits_enrolling(desk, draft := drafts.kept(desk)):
        return desk.redirect(f"{desk.counter}/new")
    if draft and members.search(desk.tenant, draft["member"]):
        how = {"by": draft["by"]} if "by" in draft else {}
        return desk.redirect(f"{desk.counter}/members/{draft['member']}", **how)
    reply = drafts.discard(desk, desk.screen("ready", found=None))
    return desk.with_cookie(reply, VENUE, desk.venue.id, REMEMBERED_FOR) if desk.cookie(VENUE) else reply


@pages.post("/find", at_venue)
def find(desk: Counter) -> Reply:
    """A post, so that no name, address or number ends up in a URL."""
    if not desk.form["q"]:
        return desk.redirect(desk.counter)
    try:
        found = lookup.look_up(desk.tenant, desk.form["q"], desk.venue.id)
    except (UnknownReward, VoucherExpired, VoucherUsed):
        return _not_found(desk, till.VOUCHER_GONE)
    if not found.matches:
        return _not_found(desk, counter.NOBODY)
    if len(found.matches) > 1 or found.has_more:
        return desk.screen("ready", found=found)
    ledger, found_by = found.matches[0]
    if found_by is FoundBy.REPLACED_CARD:
        return _not_found(desk, counter.REPLACED)
    how = {"voucher": found.voucher_code} if found.voucher_code else {"by": found_by}
    return desk.redirect(f"{desk.counter}/members/{ledger.account.id}", **how)


def _not_found(desk: Counter, why: Phrase) -> Reply:
    desk.form.problems[""] = f"{desk.form['q'][:80]}: {why(desk.language)}"
    return desk.screen("ready", 404, found=None)


site = Site(pages, entrance.pages, member.pages, enrolment.pages, camera.pages)
handler = site.handle
