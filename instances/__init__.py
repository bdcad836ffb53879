"""Where instances come from: files, tables, sets of them, and the generator.

A reader in `files/` or `tables/` fills a draft (`drafts/`), which becomes an `Instance`.
`sets/` gathers many of them, and `generator/` makes new ones. No solver imports this package.
"""
