"""A campaign whose result is a day old."""

from shared.services.campaigns.measuring import review

__all__ = ["review"]
