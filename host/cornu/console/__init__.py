"""The terminal console: it shows what the bus says, and needs nothing else."""
