"""What all readers share: the bytes of a file, the options for reading, and the draft.

A draft holds each value as it was typed, with its place in the file. Turning it into an `Instance`
settles numbers, units and references once for every format, and lets an error name the place.
"""
