"""Exchanging a member's points for a voucher, handing that back, and undoing an entry."""

from functions.pages.office import member
from functions.pages.office.gate import Office, for_a_guest, staff
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.basket import Channel
from shared.domain.errors import BlockedCard, Conflict
from shared.domain.points.evaluator import RulesFailed
from shared.phrases.till import explain
from shared.protocols.admin.spending import NewUndo
from shared.services.membership import members
from shared.services.points import exchanges, undoing
from shared.store.reader import Reader

pages = Pages("/office/<programme>/members/<member_id>")


@pages.post("/exchange", for_a_guest)
def exchange_points(office: Office, member_id: str) -> Reply:
    with office.form.checking():
        try:
            _, voucher = exchanges.exchange(
                office.tenant, member_id, office.form_id, office.form["exchangeFor"], Channel.ADMIN
            )
        except RulesFailed as refusal:
            raise Conflict(explain(refusal.failures[0], office.language)) from None
        except BlockedCard as refusal:
            raise Conflict(refusal) from None
        return office.done(
            f"/members/{member_id}", f"Exchanged points for “{office.write.voucher(voucher)}”", member_id, once=True
        )
    return member.show_member(office, member_id, "exchange")


@pages.post("/vouchers/<code>/hand-back", for_a_guest)
def hand_back(office: Office, member_id: str, code: str) -> Reply:
    with office.form.checking():
        returned = office.write.points(exchanges.hand_back(office.tenant, member_id, code).entry.points)
        return office.done(f"/members/{member_id}", f"Took a voucher back for {returned}", member_id, once=True)
    return member.show_member(office, member_id)


@pages.get("/entries/<number>/undo", staff)
def undo_form(office: Office, member_id: str, number: str) -> Reply:
    account = members.get(office.tenant, member_id).account
    entry = undoing.find_entry(Reader(office.tenant.id), member_id, undoing.entry_number(number))
    return office.page("undo", account=account, entry=entry)


@pages.post("/entries/<number>/undo", for_a_guest)
def undo_entry(office: Office, member_id: str, number: str) -> Reply:
    with office.form.checking():
        asked = office.form.parse(NewUndo, "amount", id=office.form_id)
        request = undoing.Request(asked.id, asked.reason, asked.amount)
        made = undoing.undo(office.tenant, member_id, undoing.entry_number(number), request).entry
        what = f"Undid entry no. {made.undoes}, which moved the points by {office.write.signed(made.points)}"
        return office.done(f"/members/{member_id}", what, member_id, once=True)
    return undo_form(office, member_id, number)
