Not measured yet: ``python -m benchmarks growth --write`` puts the table here.
