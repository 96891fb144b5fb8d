"""Wallet passes and the logo."""

from typing import Annotated

from pydantic import Field

from shared.domain.model import Model


class SaveLink(Model):
    url: Annotated[str, Field(description="Whoever opens it gets the card, so give it only to the member.")]


class LogoView(Model):
    uploaded: Annotated[bool, Field(description="If not, the pictures show a star in the programme's colour.")]
    url: Annotated[str, Field(description="Public. In the logo's own proportions, at most 480 by 150 pixels.")]
    square_url: Annotated[str, Field(description="Public. 660 by 660 pixels.")]
