"""RBI's error bodies."""

from shared.domain import errors
from shared.domain.basket import Channel
from shared.domain.kiosk import order as kiosk
from shared.domain.kiosk.partner_points import TooFewPoints
from shared.domain.language import Language, choose_language
from shared.domain.points.cards import FoundBy
from shared.domain.points.evaluator import Failure, Rule, RulesFailed
from shared.domain.programme import Programme
from shared.phrases.phone import ONLY_EARNS
from shared.phrases.till import explain
from shared.protocols.rbi.models import ErrorBody
from shared.runtime.http import Request, Response, UnknownPath, most_specific

_CODES: dict[type[Exception], tuple[int, str]] = {
    errors.InvalidInput: (400, "ValidationError"),
    errors.TooLarge: (413, "PayloadTooLarge"),
    errors.Unauthorized: (401, "Unauthorized"),
    errors.RateLimited: (429, "TooManyRequests"),
    errors.Unavailable: (503, "ServiceUnavailable"),
    errors.Conflict: (400, "REDEEM_REWARD_ERROR"),
    errors.UnknownMember: (404, "UserNotFoundError"),
    errors.UnknownVenue: (404, "StoreNotFound"),
    errors.UnknownReward: (404, "RewardNotFoundError"),
    errors.UnknownVoucher: (404, "OfferNotFoundError"),
    errors.VoucherExpired: (400, "REDEEM_REWARD_ERROR"),
    errors.VoucherUsed: (400, "REDEEM_REWARD_ERROR"),
    RulesFailed: (400, "RulesError"),
    kiosk.HoldTooSmall: (400, "TRANSACTION_INSUFFICIENT_POINTS"),
    TooFewPoints: (400, "TransactionInsufficientPoints"),
    kiosk.NotClaimable: (400, "TRANSACTION_NOT_CLAIMABLE"),
    kiosk.UnknownOrder: (404, "TransactionNotFoundError"),
    kiosk.UnknownOffer: (404, "OfferNotFoundError"),
    kiosk.UnknownCode: (404, "HashSetNotFoundError"),
    kiosk.CodeUsed: (422, "OrderSelectionStatusUnclaimable"),
    kiosk.UnusableIdentifier: (422, "InvalidIdentifier"),
    kiosk.EmailNotAllowed: (422, "IdentifierTypeDisabled"),
    UnknownPath: (404, "NotFound"),
    Exception: (500, "InternalServerError"),
}
_NO_SUCH_PROMO = (
    errors.UnknownVoucher,
    errors.VoucherExpired,
    errors.VoucherUsed,
    errors.UnknownReward,
    errors.UnknownMember,
)
_NOT_THE_ENGINES = (errors.InvalidInput, errors.Unauthorized, errors.RateLimited, UnknownPath)
"""Refusals of the request itself, before any rule of the programme has had a say."""

_RULES = {
    Rule.POINTS: ("insufficient-point-balance", "point-balance"),
    Rule.PER_ORDER_LIMIT: ("exceeds-limit-per-order", "limit-per-order"),
    Rule.REWARDS_PER_ORDER: ("exceeds-limit-per-order", "limit-per-order"),
    Rule.PER_MEMBER_LIMIT: ("exceeds-max-redemption", "max-redemption"),
    Rule.TOTAL_LIMIT: ("exceeds-max-redemption", "max-redemption"),
    Rule.STARTS_AT: ("invalid-start-date", "date-span"),
    Rule.ENDS_AT: ("invalid-end-date", "date-span"),
    Rule.WEEKDAY: ("invalid-day-of-the-week", "day-of-the-week"),
    Rule.SERVICE_MODE: ("invalid-service-mode", "service-mode"),
    Rule.VENUE: ("invalid-store-id", "store-restrictions"),
    # The vendor lists no codes for the rest; these follow its pattern.
    Rule.MIN_SPEND: ("insufficient-spend", "minimum-spend"),
    Rule.CURRENCY: ("invalid-currency", "currency"),
    Rule.MATCHING_ITEM: ("missing-item", "cart-requirement"),
    Rule.MEMBER: ("missing-user", "requires-authentication"),
    Rule.TIER: ("invalid-tier", "tier"),
    Rule.VOUCHER: ("missing-voucher", "voucher"),
}


def render(error: Exception, request: Request) -> Response:
    return _response(*most_specific(_CODES, error), error, request)


def render_for_promo_code(error: Exception, request: Request) -> Response:
    if isinstance(error, _NO_SUCH_PROMO):
        return _response(404, "IdentifierNotFound", error, request)
    return render(error, request)


def render_for_points(error: Exception, request: Request) -> Response:
    if type(error) is errors.Conflict:
        return _response(409, "Conflict", error, request)
    return render(error, request)


def _response(status: int, code: str, error: Exception, request: Request) -> Response:
    message = "Internal server error" if status == 500 else str(error)
    is_engine_error = isinstance(error, errors.Refusal) and not isinstance(error, _NOT_THE_ENGINES)
    # The vendor shows it in two places.
    details: dict[str, object] = {"isEngineError": is_engine_error}
    if isinstance(error, errors.InvalidInput):
        details["fields"] = [{"field": problem.field, "message": problem.message} for problem in error.problems]
    if isinstance(error, RulesFailed):
        language = choose_language(request.headers.get("accept-language"), Language.EN)
        message = "Rule evaluation failed"
        details["ruleEvaluation"] = [_evaluation(failure, error.programme, language) for failure in error.failures]
    body = ErrorBody(code=code, message=message, status_code=status, details=details, is_engine_error=is_engine_error)
    return Response.json(body, status)


def _evaluation(failure: Failure, programme: Programme, language: Language) -> dict[str, object]:
    code, rule_id = _RULES[failure.rule]
    current, target = failure.current, failure.target
    if failure.rule is Rule.VENUE:
        # The till knows venues by their store ids.
        current = here.external_id(Channel.RBI) if (here := programme.find_venue(str(current))) else current
        allowed = target if isinstance(target, list) else []
        target = [venue.external_id(Channel.RBI) for venue in map(programme.find_venue, allowed) if venue]
    return {
        "code": code,
        "ruleId": rule_id,
        "incentiveId": failure.reward_id,
        "message": ONLY_EARNS(language)
        if current is FoundBy.PHONE
        else explain(failure, language, programme.in_stamps),
        "currentValue": current,
        "targetValue": target,
    }
