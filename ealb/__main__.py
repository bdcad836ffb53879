"""Makes `python -m ealb` run the command line, as `ealb` does."""

from ealb.cli import main

main()
