"""The counter: the page on which staff serve guests, on a phone or a tablet."""
