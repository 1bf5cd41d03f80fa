"""Creative telescoping: Zeilberger's algorithm, in which each order reuses the work of the last.

Start reading at `search`, which tries one order after the other. "The paper" is that of Abramov and Le, cited
in `system`, and numbers in parentheses are its equations. `gosper_form`, `gosper_operator`, `system`,
`solvability` and `certificate` follow it. `choice` may prefer `reducing` or a `shear`. `existence` says
whether there is a telescoper, and `verification` checks one. `problem` and `zpair` face the user, and
`coupled` telescopes in a space of finite dimension.
"""
