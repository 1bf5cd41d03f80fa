Not measured yet: ``python -m benchmarks stalls --write`` puts the table here.
