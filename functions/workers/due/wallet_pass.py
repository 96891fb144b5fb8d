"""A wallet pass whose tier has run out, or whose stamp card has another size now."""

from shared.services.wallet.restyling import review_pass as review

__all__ = ["review"]
