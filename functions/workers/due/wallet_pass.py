"""A wallet pass whose tier has run out."""

from shared.services.wallet.restyling import review_pass as review

__all__ = ["review"]
