"""How a claim is judged: findings, the variations that test them, and the ledger."""
