"""`python -m ealb`."""

from ealb.cli import main

main()
