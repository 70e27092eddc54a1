"""The CAN bus: DBCs, the roles bound to their signals, coding frames, and live adapters."""
