"""Expansions at the ends of a piece. They decide convergence and give the boundary terms."""
