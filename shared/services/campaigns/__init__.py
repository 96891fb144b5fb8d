"""One-off campaigns: writing one, and the walks through the members that count, send and measure it."""
