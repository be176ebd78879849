"""The ledger: each claim of the paper, judged from the runs."""
