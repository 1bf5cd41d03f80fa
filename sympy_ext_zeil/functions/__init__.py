"""The differential equation of whatever a user types: `parts` turns sums and integrals into named functions."""
