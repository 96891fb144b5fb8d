"""A day's findings, which the owners are mailed the next morning."""

from shared.services.watch.daily_mail import review

__all__ = ["review"]
