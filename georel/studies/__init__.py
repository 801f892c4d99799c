"""One study for each source: its cases, its printed numbers and its rows of the ledger."""
