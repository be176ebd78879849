"""Errors, orders, tables, the ledger and the expected record."""
