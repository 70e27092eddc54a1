"""What a recording holds, and what the core makes of it."""
