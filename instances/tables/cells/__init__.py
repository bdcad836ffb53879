"""Stage 1 of the table reader: from a file's bytes to sheets of cells.

`workbook.py` reads XLSX, once `package.py` has prepared the file. `delimited.py` splits text, with
the help of `pasted.py` where only spaces set the cells apart. This stage asks nothing: a cell that
cannot be trusted carries a fault, which is raised if a later stage uses the cell.
"""
