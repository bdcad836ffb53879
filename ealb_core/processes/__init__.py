"""Child processes: starting them, holding them to limits, and ending all that they started."""
