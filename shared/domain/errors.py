"""Why a request is refused. Each protocol turns these into its own error bodies."""

from typing import NamedTuple


class Refusal(Exception):
    """The request is understood well enough to say no. Nothing has changed, and a retry will not help."""


class Problem(NamedTuple):
    field: str
    message: str

    def __str__(self) -> str:
        return f"{self.field}: {self.message}" if self.field else self.message


class InvalidInput(Refusal):
    def __init__(self, *problems: Problem) -> None:
        super().__init__("; ".join(map(str, problems)))
        self.problems = problems

    @classmethod
    def at(cls, field: str, message: str) -> "InvalidInput":
        return cls(Problem(field, message))


class TooLarge(InvalidInput):
    """Past a stated limit of size."""


class Unauthorized(Refusal):
    """The key is missing, unknown, revoked or made for something else."""


class NotAllowed(Unauthorized):
    """The key is good, but not for this."""


class RateLimited(Refusal):
    def __init__(self, message: str, retry_after_s: int) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class Conflict(Refusal):
    """The request contradicts what is stored, such as a known id with another amount."""


class PriceRose(Conflict):
    pass


class NotFound(Refusal):
    pass


class UnknownMember(NotFound):
    def __init__(self, message: str = "No member has this card number or id") -> None:
        super().__init__(message)


class BlockedCard(UnknownMember):
    def __init__(self) -> None:
        super().__init__("This card is blocked")


class DeadToken(Refusal):
    def __init__(self) -> None:
        super().__init__("The card's token is unknown, or the card has been blocked or replaced since")


class UnknownVenue(NotFound):
    pass


class UnknownReward(NotFound):
    def __init__(self, reward_id: str) -> None:
        super().__init__(f"The programme has no reward '{reward_id}'")
        self.reward_id = reward_id


class UnknownVoucher(NotFound):
    def __init__(self) -> None:
        super().__init__("No such voucher")


class VoucherExpired(Refusal):
    def __init__(self) -> None:
        super().__init__("The voucher has expired")


class VoucherUsed(Refusal):
    def __init__(self) -> None:
        super().__init__("The voucher has been used")


class Unavailable(Exception):
    """The store did not answer, or stayed busy, until the deadline. The same request is safe to send again."""
