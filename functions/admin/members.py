"""Members, their cards, history, points, vouchers and codes."""

from functions.admin import tiers
from functions.admin.api import AdminApi
from shared.domain.basket import Channel
from shared.domain.errors import InvalidInput, NotAllowed
from shared.domain.identifiers import normal_id
from shared.domain.identity.keys import Caller
from shared.domain.points.entry import Origin
from shared.protocols.admin import members as bodies
from shared.protocols.admin.cards import CardBatch, Merge
from shared.protocols.admin.members import EntryView, ListedMember, MemberListing, MemberView, VoucherView
from shared.protocols.admin.paging import Listing, PageQuery
from shared.protocols.admin.purchases import named_venue
from shared.protocols.admin.spending import BookingView, ExchangeView, NewClaim, NewExchange, NewUndo
from shared.runtime.http import Response
from shared.services.kiosk import kiosk_codes
from shared.services.membership import members, merges, plastic_cards, search
from shared.services.points import adjustments, claims, exchanges, undoing, vouchers
from shared.services.points.booking import Booking
from shared.services.points.ledgers import are_one
from shared.store.items import Key
from shared.store.reader import Reader

api = AdminApi()
handler = api.handle
tiers.mount(api)


@api.route("POST", "/admin/members", 201)
def enrol_member(caller: Caller, body: bodies.NewMember) -> MemberView:
    """Enrol a member. Without a card number, one is made up."""
    profile = body.profile_in(caller.programme.country_at())
    return MemberView.of(
        members.enrol(caller.tenant, profile, body.card_number, marketing=bool(body.marketing_consent))
    )


@api.route("GET", "/admin/members", at_counter=True)
def list_members(caller: Caller, query: bodies.MemberQuery) -> MemberListing:
    """Find members, or list them all."""
    if caller.key.channel is Channel.COUNTER:
        if not query.q:
            raise NotAllowed("A counter key cannot list members: give q")
        matches = search.at_counter(caller.tenant, query.q, caller.key.venue_id)
        return MemberListing(items=[ListedMember.at_counter(*match) for match in matches])
    if query.q:
        found = search.find(caller.tenant, query.q, query.limit, query.cursor)
        views = ListedMember.of_each([match.ledger for match in found.items])
        items = [view.found(*match) for view, match in zip(views, found.items, strict=True)]
        return MemberListing(items=items, next_cursor=found.cursor)
    unreadable: list[Key] = []
    page = members.page(caller.tenant, query.limit, query.cursor, unreadable=unreadable)
    return MemberListing(
        items=ListedMember.of_each(page.items), next_cursor=page.cursor, unreadable=[key.id for key in unreadable]
    )


@api.route("GET", "/admin/members/{memberId}", at_counter=True)
def read_member(caller: Caller, member_id: str) -> MemberView:
    """Read a member."""
    return MemberView.of(members.get(caller.tenant, member_id))


@api.route("PATCH", "/admin/members/{memberId}")
def edit_member(caller: Caller, member_id: str, body: bodies.MemberChanges) -> MemberView:
    """Change a member's details."""
    current_phone = members.get(caller.tenant, member_id).account.profile.phone if body.phone else None
    changes = body.changes_in(caller.programme.country_at(), current_phone)
    return MemberView.of(members.edit(caller.tenant, member_id, changes, body.marketing))


@api.route("POST", "/admin/members/{memberId}/block")
def block_card(caller: Caller, member_id: str) -> MemberView:
    """Block the card. The points stay."""
    return MemberView.of(members.set_blocked(caller.tenant, member_id, blocked=True))


@api.route("POST", "/admin/members/{memberId}/unblock")
def unblock_card(caller: Caller, member_id: str) -> MemberView:
    """Unblock the card."""
    return MemberView.of(members.set_blocked(caller.tenant, member_id, blocked=False))


@api.route("POST", "/admin/members/{memberId}/card")
def replace_card(caller: Caller, member_id: str, body: bodies.NewCard) -> MemberView:
    """Replace a lost card. The points stay, and the old number stops working."""
    return MemberView.of(members.replace_card(caller.tenant, member_id, body.card_number))


@api.route("GET", "/admin/members/{memberId}/entries", at_counter=True)
def list_entries(caller: Caller, member_id: str, query: PageQuery) -> Listing[EntryView]:
    """The member's history, newest first. A counter key sees its own venue's."""
    page = members.history(caller.tenant, member_id, query.limit, query.cursor)
    shown = (entry for entry in page.items if caller.key.venue_id in (None, entry.origin.venue_id))
    return Listing(items=[EntryView.of(entry) for entry in shown], next_cursor=page.cursor)


@api.route("POST", "/admin/members/{memberId}/adjustments", 201)
def adjust_points(caller: Caller, member_id: str, body: bodies.NewAdjustment) -> bodies.AdjustmentView:
    """Add or take points, with a reason."""
    made = adjustments.adjust(caller.tenant, member_id, body.id, body.points, body.reason)
    return bodies.AdjustmentView(id=made.id, points=made.points, points_after=made.points_after)


@api.route("POST", "/admin/members/{memberId}/vouchers", 201)
def give_voucher(caller: Caller, member_id: str, body: bodies.NewVoucher) -> VoucherView:
    """Give a reward under a code. It costs the member no points."""
    given = vouchers.give(
        caller.tenant,
        member_id,
        body.reward_id,
        expires_at=body.expires_at,
        uses=body.uses,
        request_id=body.id,
        announce=body.announce,
    )
    return VoucherView.of(given)


@api.route("POST", "/admin/members/{memberId}/kiosk-codes", 201)
def issue_kiosk_code(caller: Caller, member_id: str, body: bodies.NewKioskCode) -> bodies.OneTimeCode:
    """Issue a six-digit code for an RBI till, with rewards picked beforehand."""
    code = kiosk_codes.issue(caller.tenant, member_id, body.wanted)
    return bodies.OneTimeCode(code=code.code, expires_at=code.expires_at)


@api.route("POST", "/admin/members/{memberId}/claims", 201, at_counter=True)
def redeem(caller: Caller, member_id: str, body: NewClaim) -> BookingView:
    """Redeem rewards and vouchers without recording a purchase."""
    venue = named_venue(caller.programme, caller.own_venue_or(body.venue_id))
    origin = Origin(channel=caller.key.channel, reference=body.id, venue_id=venue.id)
    return _view(claims.claim(caller.tenant, member_id, origin, body.reward_ids, body.voucher_codes))


@api.route("POST", "/admin/members/{memberId}/exchanges", 201)
def exchange_points(caller: Caller, member_id: str, body: NewExchange) -> ExchangeView:
    """Exchange points for a voucher."""
    made, voucher = exchanges.exchange(caller.tenant, member_id, body.id, body.reward_id, Channel.ADMIN)
    return ExchangeView.of(voucher, **dict(_view(made)))


@api.route("DELETE", "/admin/members/{memberId}/vouchers/{code}")
def hand_back_voucher(caller: Caller, member_id: str, code: str) -> BookingView:
    """Hand back an unused voucher. It returns the points that bought it."""
    return _view(exchanges.hand_back(caller.tenant, member_id, code))


@api.route("POST", "/admin/members/{memberId}/entries/{number}/undo", 201, at_counter=True)
def undo_entry(caller: Caller, member_id: str, number: str, body: NewUndo) -> BookingView:
    """Undo an entry. A purchase can be undone in part."""
    request = undoing.Request(body.id, body.reason, body.amount, body.returned, caller.key.venue_id, not body.member_id)
    if body.member_id and not are_one(Reader(caller.tenant.id), member_id, normal_id(body.member_id)):
        raise InvalidInput.at("memberId", "is not one of this member's ids")
    return _view(undoing.undo(caller.tenant, body.member_id or member_id, undoing.entry_number(number), request))


@api.route("POST", "/admin/members/{memberId}/merge")
def merge_members(caller: Caller, member_id: str, body: Merge) -> MemberView:
    """Merge another member into this one. It cannot be undone."""
    return MemberView.of(merges.merge(caller.tenant, member_id, body.from_id))


@api.route("POST", "/admin/cards", 201)
def make_cards(caller: Caller, body: CardBatch) -> Response:
    """Make plastic cards. The answer is a CSV for the printer, and is not shown again."""
    return Response(
        201, plastic_cards.make_batch(caller.tenant, body.count), {"content-type": "text/csv; charset=utf-8"}
    )


def _view(booking: Booking) -> BookingView:
    return BookingView(entry=EntryView.of(booking.entry), points_after=booking.points_after)
