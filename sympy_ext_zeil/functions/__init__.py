"""The differential equation of whatever a user types. `parts` names its sums and integrals."""
