"""Reading a code from the camera's picture, for a browser that cannot do it itself. The picture is not kept."""

import io

from aws_lambda_powertools.event_handler import Response

from functions.pages.counter.gate import OnDuty, on_duty
from functions.pages.site import Pages
from functions.pages.visit import Reply
from shared.domain.errors import InvalidInput

_MOST_PIXELS = 1280 * 1280

pages = Pages("/office/<programme>/counter")


@pages.post("/picture", on_duty)
def read_picture(duty: OnDuty) -> Reply:
    # Imported late: a counter with a scanner never needs them.
    import zxingcpp
    from PIL import Image

    try:
        picture = Image.open(io.BytesIO(duty.form.uploads.get("picture", b"")), formats=["JPEG"])
        if picture.width * picture.height > _MOST_PIXELS:
            raise InvalidInput.at("picture", "is too large")
        code = zxingcpp.read_barcode(picture.convert("L"))
    except (OSError, Image.DecompressionBombError):
        raise InvalidInput.at("picture", "must be a JPEG") from None
    return Response(200, "text/plain; charset=utf-8", code.text if code else "")
