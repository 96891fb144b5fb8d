"""What looks wrong in the entries."""
