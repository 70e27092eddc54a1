"""What ties a car's CAN signals to the roles that Cornu knows.

`resolve.bind` looks a vehicle file's tables up in its DBCs. The result, described in `model`, feeds
both the configuration compiler and the bench's codec.
"""
