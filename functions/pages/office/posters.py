"""A poster for each venue, with the code by which its guests join."""

from functions.pages import rendering
from functions.pages.office.gate import Office, owner
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.language import Language, choose_language
from shared.domain.programme import Programme
from shared.domain.reward import Reward
from shared.domain.venue import Venue
from shared.phrases import poster
from shared.runtime import clock
from shared.runtime.settings import settings

_SPOKEN_IN = {"CZ": Language.CS, "SK": Language.SK, "ES": Language.ES}
_MOST_REWARDS = 3

pages = Pages("/office/<programme>")


@pages.get("/posters", owner)
def show_poster(office: Office) -> Reply:
    programme, asked, site = office.programme, office.request.query_value, settings().public_url
    venue = programme.venue(asked("venue") or programme.venues[0].id)
    language = choose_language(asked("lang"), _SPOKEN_IN.get(venue.country or "", programme.language))
    return office.page(
        "poster",
        venue=venue,
        for_guests=rendering.Writer(programme, language),
        poster=poster,
        rewards=_to_advertise(programme, venue),
        scanned=f"{site}/card/{office.tenant.id}/join",
        typed=f"{site.partition('://')[2]}/join/{office.tenant.id}",
    )


def _to_advertise(programme: Programme, venue: Venue) -> list[Reward]:
    """The cheapest that any member can save up for here. Paper outlasts a reward that ends or runs out."""
    lasting = (
        reward
        for reward in programme.rewards
        if reward.price_points
        and reward.allows_venue(venue.id)
        and reward.effect.works_in(venue.currency)
        and reward.has_started(clock.now(), programme.zone)
        and not (reward.voucher_only or reward.tiers or reward.ends_at or reward.total_limit is not None)
    )
    return sorted(lasting, key=lambda reward: reward.price_points)[:_MOST_REWARDS]
