"""A judge for each claim of the paper, which reads the studies' tables; and their ledger."""
