"""Creative telescoping: Zeilberger's algorithm, with Abramov and Le's carry from each order to the next."""
