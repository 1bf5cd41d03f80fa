Not measured yet: ``python -m benchmarks search --write`` puts the table here.
