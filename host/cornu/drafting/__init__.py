"""A first vehicle file from a DBC, for its owner to review.

`candidates` guesses each role's signal from the DBC, by `vocabulary` and `values`. A recording's
`traffic` lets `behaviour` judge them, and `protection` find counters and checksums. `draft` writes
the file.
"""

from cornu.drafting.draft import draft_vehicle

__all__ = ["draft_vehicle"]
