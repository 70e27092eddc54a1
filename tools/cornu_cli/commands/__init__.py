"""One module for each subcommand, holding a function of the same name.

All of them are imported for `cornu --help`, so each imports what it needs inside that function.
"""
