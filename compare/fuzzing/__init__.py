"""`ealb fuzz`: looking for disagreements on random instances.

A `campaign` draws instances from the `families`, or `planted` ones, and has each that fails shrunk.
"""
