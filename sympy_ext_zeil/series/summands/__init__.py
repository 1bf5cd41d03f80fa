"""The general term of a series as a sum of parts: `factors` reads a product, and `parts` is the result."""
