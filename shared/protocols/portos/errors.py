"""PORTOS's error bodies, in the cashier's language."""

from shared.domain import errors, register
from shared.domain.points.evaluator import Rule, RulesFailed
from shared.phrases import till
from shared.phrases.phrase import Phrase
from shared.protocols.portos.models import ErrorBody
from shared.protocols.portos.translation import language_of
from shared.runtime.http import Request, Response, most_specific

_ERRORS: dict[type[Exception], tuple[int, str | None, Phrase]] = {
    errors.Unauthorized: (401, None, till.BAD_KEY),
    errors.TooLarge: (413, None, till.BAD_REQUEST),
    errors.NotFound: (404, None, till.BAD_REQUEST),
    errors.UnknownVenue: (400, None, till.BAD_REQUEST),
    errors.UnknownMember: (404, "UNKNOWN_CUSTOMER_ID", till.UNKNOWN_CARD),
    errors.BlockedCard: (404, "UNKNOWN_CUSTOMER_ID", till.BLOCKED_CARD),
    errors.UnknownReward: (404, "REWARD_NOT_FOUND", till.UNKNOWN_REWARD),
    errors.VoucherUsed: (400, "REWARD_CUSTOMER_USAGE_LIMIT_EXCEEDED", till.VOUCHER_GONE),
    register.MemberNeeded: (400, "CUSTOMER_ID_REQUIRED", till.CARD_NEEDED),
    register.AlreadyClaimed: (400, "REWARD_NOT_AVAILABLE", till.ALREADY_CLAIMED),
    errors.Refusal: (400, None, till.BAD_REQUEST),
    errors.Unavailable: (503, None, till.TRY_AGAIN),
    Exception: (500, None, till.TRY_AGAIN),
}
_RULE_CODES = {
    Rule.POINTS: "INSSUFICIENT_LOYALTY_POINTS",  # The vendor's spelling.
    Rule.TOTAL_LIMIT: "REWARD_USAGE_LIMIT_EXCEEDED",
    Rule.PER_ORDER_LIMIT: "REWARD_USAGE_LIMIT_EXCEEDED",
    Rule.REWARDS_PER_ORDER: "REWARD_USAGE_LIMIT_EXCEEDED",
    Rule.PER_MEMBER_LIMIT: "REWARD_CUSTOMER_USAGE_LIMIT_EXCEEDED",
    Rule.VOUCHER: "REWARD_CUSTOMER_USAGE_LIMIT_EXCEEDED",
    Rule.MEMBER: "CUSTOMER_ID_REQUIRED",
}


def render(error: Exception, request: Request) -> Response:
    language, reward_id = language_of(request), None
    if isinstance(error, register.OptionRefused):
        reward_id, error = error.option_id, error.cause
    if isinstance(error, RulesFailed):
        failure = error.failures[0]
        code = _RULE_CODES.get(failure.rule, "REWARD_NOT_AVAILABLE")
        message = till.explain(failure, language, error.programme.in_stamps)
        return Response.json(ErrorBody(message=message, code=code, reward_id=reward_id), 400)
    status, known_code, phrase = most_specific(_ERRORS, error)
    return Response.json(ErrorBody(message=phrase(language, cause=error), code=known_code, reward_id=reward_id), status)
