"""Finding what looks wrong, and telling the owners."""
