"""A plain page for whatever a view did not handle itself."""

from functions.pages import rendering
from functions.pages.visit import Forbidden, ForeignForm, SignInFirst, Visit
from shared.domain import errors
from shared.domain.language import Language, choose_language
from shared.phrases import mishaps, shift
from shared.phrases.phrase import Phrase
from shared.runtime.http import Request, Response, UnknownPath, most_specific

_PAGES: dict[type[Exception], tuple[int, Phrase]] = {
    errors.InvalidInput: (400, mishaps.REFUSED),
    Forbidden: (403, mishaps.REFUSED),
    errors.NotAllowed: (403, mishaps.REFUSED),
    ForeignForm: (403, mishaps.STALE_FORM),
    errors.NotFound: (404, mishaps.NOT_FOUND),
    errors.BlockedCard: (409, mishaps.REFUSED),
    errors.Refusal: (409, mishaps.REFUSED),
    errors.TooLarge: (413, mishaps.REFUSED),
    errors.RateLimited: (429, mishaps.TOO_OFTEN),
    errors.Unavailable: (503, mishaps.FAILED),
    Exception: (500, mishaps.FAILED),
}


def render(error: Exception, request: Request, visit: Visit | None) -> Response:
    if visit and isinstance(error, SignInFirst):
        # A link in a mail or on a pass names the member's language, which need not be the browser's.
        asked = f"?lang={visit.language}" if request.query_value("lang") and not visit.in_office else ""
        return Response(303, "", {"location": f"{visit.entrance}/sign-in{asked}"})
    status, phrase = most_specific(_PAGES, error)
    if visit and visit.at_counter and visit.is_post and status >= 500:
        phrase = shift.UNSURE
    language = visit.language if visit else choose_language(request.headers.get("accept-language"), Language.EN)
    wait_s = error.retry_after_s if isinstance(error, errors.RateLimited) else 0
    message = phrase(language, minutes=wait_s // 60 + 1)
    # A refusal's own words are English, and are meant for staff.
    explains = isinstance(error, errors.Refusal) and not isinstance(error, errors.RateLimited | UnknownPath)
    if visit and visit.in_office and not visit.at_counter and explains and (cause := str(error)):
        message = f"{cause[:1].upper()}{cause[1:]}."
    html = rendering.render(
        "error.html",
        visit.programme if visit else None,
        language,
        status=status,
        message=message,
        home=visit and (visit.counter if visit.at_counter else visit.home),
    )
    return Response(status, html, {"content-type": "text/html; charset=utf-8"})
