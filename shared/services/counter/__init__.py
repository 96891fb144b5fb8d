"""What staff do for a guest at the counter's page."""
