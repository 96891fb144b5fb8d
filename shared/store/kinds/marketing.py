"""What leads to a member from the link in a marketing mail."""

from shared.runtime.tokens import digest
from shared.store.items import Kind, Ref
from shared.store.kinds.points import Pointer

UNSUBSCRIBE = Kind("unsubscribe", Pointer, since=2)
"""The link cannot name the member instead: a till takes a member's id for their card."""


def unsubscribe_at(token: str) -> Ref[Pointer]:
    return UNSUBSCRIBE.at(digest(token))


REFERRAL_CODE = Kind("referralCode", Pointer, since=2)


def referral_at(code: str) -> Ref[Pointer]:
    return REFERRAL_CODE.at(code.lower())
