"""The reader of task tables: from a CSV file or a workbook to a draft of an instance.

It is a pipeline of six stages, each in the folder of its name. `pipeline.py` runs them in turn.

| Stage       | Finds                                              | Gives          |
|-------------|----------------------------------------------------|----------------|
| `cells`     | the text and style of each cell                    | `Sheet`s       |
| `header`    | the sheet with the tasks, and its headings         | `Table`        |
| `columns`   | the role of each column                            | `Columns`      |
| `rows`      | which rows are operations, and their ids and times | `Rows`         |
| `relations` | each operation's predecessors                      | `Predecessors` |
| `draft`     | names, enclaves and restrictions                   | `Draft`        |

What a stage gives is frozen (`grid.py`, `table.py`, `findings.py`). A stage that is in doubt goes
on under the likeliest reading, and returns a question with the options that answer it
(`questions.py`). `try_answers.py` runs the pipeline again under each answer before it is offered.

The words that the reader knows are in `vocabulary.py`, and `words/` matches a cell against them.
`time_study/` computes a time from several columns, and finds the columns that call for that.
"""

from instances.tables.cells import delimited

__all__ = ["delimited"]
