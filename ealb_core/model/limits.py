"""The largest input that is accepted. docs/formats.md states the same figures.

`Instance` enforces the limits on a line. The readers test them early too, so as not to read a huge
file to its end, and they enforce the limits on files.
"""

MB = 2**20

# The size of a line.
OPERATIONS = 10_000
RELATIONS = 250_000
RESTRICTION_LISTS = RELATIONS  # in `together`, and as many again in `apart`; a pair is one list
NAME_LENGTH = 32_767  # what a cell of a workbook holds
ID_LENGTH = 200

# Its numbers. A tick is the largest unit that divides the cycle and every time.
TICKS = 10_000_000  # in the cycle, and in any one time
DECIMALS = 9
LARGEST_NUMBER = 10**12
WORK_IN_CYCLES = 20_000  # the total work divided by the cycle; also the highest station number

# Its file.
FILE_BYTES = 16 * MB
NESTING = 20
VALUES = 400_000
WORKBOOK_BYTES = 64 * MB
ARCHIVE_BYTES = 512 * MB
ARCHIVE_FILES = 20_000
