"""Terms of a sequence: one after another in `values`, and a single far one in `far_terms`."""
