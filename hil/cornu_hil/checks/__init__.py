"""The checks behind a verdict. They use the bus and the truth, and no code of the core."""
