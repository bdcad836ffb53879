"""The inner loops, compiled by Numba. They allocate nothing: every array comes from the caller.

`layout` defines those arrays. A pass enters at `expand`, which opens a state's next `station`,
lists its `loads`, and offers each as one of the `children` of the next of the `layers`.
"""
