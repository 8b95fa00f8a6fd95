"""Bytes to checked tables, with every fault gathered on the way.

`outline` reads the instance file's own keys. For each table that a command needs, `files/` turns a
file or sheet into a `raw.RawTable` of text, `cells/` turns text into values, and `tables/` declares
the firm's columns and checks the rows, which gives a `table.Table`. `instance` runs these steps on
demand, and `changes` applies `--set` to the text before it is checked.
"""
