"""What ties a car's CAN signals to the roles that Cornu knows.

`tables` is the binding as a vehicle file gives it, and `resolve.bind` looks it up in the DBCs. The
result, described in `model`, feeds both the configuration compiler and the bench's codec.
"""
