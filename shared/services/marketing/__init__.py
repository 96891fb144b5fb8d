"""Bringing guests in and back: the gifts for a referral and after an absence."""
