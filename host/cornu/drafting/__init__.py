"""A first vehicle file from a DBC, for its owner to review.

`candidates` guesses each role's signal from names and units, `traffic` learns what a recording
shows of periods, counters and checksums, and `draft` writes the file.
"""

from cornu.drafting.draft import draft_vehicle

__all__ = ["draft_vehicle"]
