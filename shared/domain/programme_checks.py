"""Checks across a programme's parts. They run when it is saved, so that a till's cold start does not pay for them."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from shared.domain.basket import Channel
from shared.domain.errors import InvalidInput, Problem
from shared.domain.programme import Programme
from shared.domain.rules import Gift
from shared.domain.window import Window, in_zone

# Each is a counter that one commit may have to touch, and DynamoDB takes 100 items in a transaction.
MAX_LIMITED_REWARDS = 50


def require_consistent(programme: Programme, path: str = "") -> Programme:
    if problems := [*_repeated_ids(programme), *_dangling_references(programme), *_impossible_rules(programme)]:
        raise InvalidInput(*(Problem(path + field, message) for field, message in problems))
    return programme


def unknown_fields(given: Any, parsed: Any, path: str = "") -> list[str]:
    """The fields that parsing ignored."""
    if isinstance(given, list) and isinstance(parsed, list):
        pairs = enumerate(zip(given, parsed, strict=True))
        return [field for index, pair in pairs for field in unknown_fields(*pair, f"{path}[{index}]")]
    if not (isinstance(given, dict) and isinstance(parsed, BaseModel)):
        return []
    names = {key: name for name, field in type(parsed).model_fields.items() for key in (name, field.alias)}
    found = []
    for key, value in given.items():
        here = f"{path}.{key}".removeprefix(".")
        found += unknown_fields(value, getattr(parsed, names[key]), here) if key in names else [here]
    return found


def _repeats(field: str, values: Sequence[object]) -> Iterator[Problem]:
    seen = set()
    for index, value in enumerate(values):
        if (folded := str(value).casefold()) in seen:
            yield Problem(field.format(index), f"'{value}' is used twice")
        seen.add(folded)


def _repeated_ids(programme: Programme) -> Iterator[Problem]:
    levels = programme.tiers.levels if programme.tiers else []
    yield from _repeats("venues[{}].id", [venue.id for venue in programme.venues])
    yield from _repeats("rewards[{}].id", [reward.id for reward in programme.rewards])
    yield from _repeats("promotions[{}].id", [promotion.id for promotion in programme.promotions])
    yield from _repeats("earn.perProduct[{}].id", [rule.id for rule in programme.earn.per_product])
    yield from _repeats("tiers.levels[{}].id", [tier.id for tier in levels])
    yield from _repeats("tiers.levels[{}].minPoints", [tier.min_points for tier in levels])
    for channel in sorted({channel for venue in programme.venues for channel in venue.external_ids}):
        external_ids = [venue.external_id(channel).lstrip("0") or "0" for venue in programme.venues]
        yield from _repeats(f"venues[{{}}].externalIds.{channel}", external_ids)


def _windows(programme: Programme) -> Iterator[tuple[str, Window]]:
    yield from ((f"rewards[{index}]", reward) for index, reward in enumerate(programme.rewards))
    yield from ((f"promotions[{index}]", promotion) for index, promotion in enumerate(programme.promotions))


def _dangling_references(programme: Programme) -> Iterator[Problem]:
    venue_ids = {venue.id for venue in programme.venues}
    tier_ids = {tier.id for tier in programme.tiers.levels} if programme.tiers else set()
    for path, window in _windows(programme):
        for unknown in sorted(set(window.venues) - venue_ids):
            yield Problem(f"{path}.venues", f"there is no venue '{unknown}'")
    for index, reward in enumerate(programme.rewards):
        for unknown in sorted(set(reward.tiers) - tier_ids):
            yield Problem(f"rewards[{index}].tiers", f"there is no tier '{unknown}'")
    for path, gift in _gifts("gifts", programme.gifts):
        if gift.reward_id and not programme.find_reward(gift.reward_id):
            yield Problem(f"{path}.rewardId", f"there is no reward '{gift.reward_id}'")


def _gifts(path: str, part: object) -> Iterator[tuple[str, Gift]]:
    if isinstance(part, Gift):
        yield path, part
    elif isinstance(part, BaseModel):
        for name, field in type(part).model_fields.items():
            yield from _gifts(f"{path}.{field.alias}", getattr(part, name))


def _impossible_rules(programme: Programme) -> Iterator[Problem]:
    for path, window in _windows(programme):
        if window.starts_at and window.has_ended(in_zone(window.starts_at, programme.zone), programme.zone):
            yield Problem(f"{path}.endsAt", "must be after startsAt")
    for index, reward in enumerate(programme.rewards):
        if not re.fullmatch("[0-9]{1,9}", reward.external_ids.get(Channel.CHEERFY, "1")):
            yield Problem(
                f"rewards[{index}].externalIds.cheerfy", "must be the till's promotion number, of up to 9 digits"
            )
    rates = programme.earn.points_per_unit
    for index, venue in enumerate(programme.venues):
        if rates and venue.currency not in rates:
            yield Problem(
                f"venues[{index}].currency", f"earn.pointsPerUnit has no rate for {venue.currency} (0 will do)"
            )
    for currency, amount in programme.counter.ask_above.items():
        if not amount:
            yield Problem(f"counter.askAbove.{currency}", "must be more than zero, or every purchase would ask")
    if sum(reward.total_limit is not None for reward in programme.rewards) > MAX_LIMITED_REWARDS:
        yield Problem("rewards", f"at most {MAX_LIMITED_REWARDS} may have a totalLimit")
