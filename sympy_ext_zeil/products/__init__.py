"""Products: their values, and whether the infinite ones converge. Start with `driver`."""
