"""What looks wrong, in the admin API."""
