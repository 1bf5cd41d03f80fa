"""What defines the special functions."""
