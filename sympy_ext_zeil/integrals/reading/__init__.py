"""From a typed integral to pieces without inner singularities, with integrands in a differential module."""
