"""One-off campaigns: what the owner writes, where a campaign stands, and what it brought."""
