"""Judging an edit of the programme. No till imports this."""
