"""Formulas as the user gets them: values with their conditions, simplifying, naming and printing."""
