"""Campaigns in the back office and in the admin API."""
