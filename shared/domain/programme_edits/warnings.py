"""What a programme may say, and its owner probably did not mean."""

from collections.abc import Iterator, Sequence

from shared.domain.basket import Channel, Products
from shared.domain.errors import Problem
from shared.domain.identity.keys import ApiKey
from shared.domain.money import Prices
from shared.domain.programme import Programme
from shared.domain.programme_edits.likeness import meant
from shared.domain.programme_edits.mistakes import stored_mistakes
from shared.domain.reward import EffectKind, Reward
from shared.domain.venue import Venue
from shared.domain.ways_to_spend import has_till

_TILLS_THAT_NEED_A_NUMBER = {Channel.RBI: "RBI", Channel.CHEERFY: "Cheerfy"}
_ON_ONE_ITEM = {EffectKind.AMOUNT_OFF: EffectKind.ITEM_AMOUNT_OFF, EffectKind.PERCENT_OFF: EffectKind.ITEM_PERCENT_OFF}
_COUNTRY_FOR_LANGUAGE = {"cz": "cs", "sp": "es", "gb": "en", "us": "en"}


def warnings_of(programme: Programme, keys: Sequence[ApiKey] = ()) -> list[Problem]:
    """Without the keys, a venue's tills are known only from its settings."""
    found = stored_mistakes(programme)
    venues_with = {
        channel: [venue for venue in programme.venues if has_till(programme, venue, channel, keys)]
        for channel in _TILLS_THAT_NEED_A_NUMBER
    }
    for index, reward in enumerate(programme.rewards):
        own = (*_of_reward(reward), *_in_its_programme(reward, programme), *_missing_numbers(reward, venues_with))
        found += (Problem(f"rewards[{index}].{field}", f"the reward '{reward.id}' {text}") for field, text in own)
    if codes := _left_out(programme.earn.min_spend, programme.venues):
        found.append(Problem("earn.minSpend", f"earning has no minimum spend in {codes}. Write one, even if it is 0"))
    return [*found, *_undefined_categories(programme)]


def _of_reward(reward: Reward) -> Iterator[Problem]:
    if not (reward.price_points or reward.voucher_only):
        takers = "members" if reward.needs_member else "anybody, member or not,"
        yield Problem("pricePoints", f"costs nothing, so {takers} can have it. Price it, or keep it for vouchers")
    if reward.effect.is_on_item and (not reward.effect.items or reward.effect.items.is_empty):
        yield Problem("effect.items", "names no item, so it fits anything on the bill. Name a product or category")
    if reward.effect.is_on_bill and reward.effect.items and not reward.effect.items.is_empty:
        kind = _ON_ONE_ITEM[reward.effect.kind]
        yield Problem("effect.items", f"names items, but comes off the whole bill. Did you mean the kind '{kind}'?")
    for field, texts in (("title", reward.title), ("description", reward.description or {})):
        for code in texts:
            if (language := _COUNTRY_FOR_LANGUAGE.get(code)) and language not in texts:
                yield Problem(f"{field}.{code}", f"has a {field} in '{code}', which is no language. Write '{language}'")


def _in_its_programme(reward: Reward, programme: Programme) -> Iterator[Problem]:
    if codes := _left_out(reward.min_spend, _offering(reward, programme.venues)):
        yield Problem("minSpend", f"has no minimum spend in {codes}. Write one, even if it is 0")
    gifts = programme.gifts
    recurring = (gifts.birthday, gifts.win_back, gifts.referral.referrer if gifts.referral else None) if gifts else ()
    given = {gift.reward_id.casefold() for gift in recurring if gift and gift.reward_id}
    if reward.per_member_limit and reward.id.casefold() in given:
        yield Problem("perMemberLimit", "is a gift that comes again, and past its limit a member cannot use it")


def _left_out(least: Prices, venues: Sequence[Venue]) -> str:
    return ", ".join(sorted({venue.currency for venue in venues} - least.keys())) if least else ""


def _offering(reward: Reward, venues: Sequence[Venue]) -> list[Venue]:
    return [venue for venue in venues if reward.allows_venue(venue.id) and reward.effect.works_in(venue.currency)]


def _missing_numbers(reward: Reward, venues_with: dict[Channel, list[Venue]]) -> Iterator[Problem]:
    for channel, till in _TILLS_THAT_NEED_A_NUMBER.items():
        names = [venue.name for venue in _offering(reward, venues_with[channel])]
        goes_by_product = channel is Channel.RBI and reward.effect.kind is EffectKind.ADD_PRODUCT
        if names and channel not in reward.external_ids and not goes_by_product:
            where = names[0] if len(names) == 1 else f"{len(names)} venues"
            yield Problem(f"externalIds.{channel}", f"has no {till} number, which the tills at {where} need")


def _undefined_categories(programme: Programme) -> Iterator[Problem]:
    defined = [name for name, products in programme.categories.items() if products]
    folded = {name.casefold() for name in defined}
    for path, selection in _selections(programme):
        for name in selection.categories if selection else ():
            if name.casefold() not in folded:
                advice = f"Did you mean '{likely}'?" if (likely := meant(name, defined)) else "List its products"
                message = f"nothing defines the category '{name}', so it works only at a till that sends it. {advice}"
                yield Problem(f"{path}.categories", message)


def _selections(programme: Programme) -> Iterator[tuple[str, Products | None]]:
    yield "earn.excluded", programme.earn.excluded
    yield from ((f"earn.perProduct[{index}]", rule) for index, rule in enumerate(programme.earn.per_product))
    yield from ((f"promotions[{index}].items", each.items) for index, each in enumerate(programme.promotions))
    yield from ((f"rewards[{index}].effect.items", each.effect.items) for index, each in enumerate(programme.rewards))
