"""What the product knows about each economy."""
