"""What a result has in three dimensions."""
