"""Reviewing an edit of the programme, its earlier versions, and what a new owner has left to do."""
