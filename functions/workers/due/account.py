"""An account with points to expire, a hold to end, a warning to send or a gift to give."""

from shared.services.marketing.reviews import review_account as review

__all__ = ["review"]
