"""Writing proofs. The checker, which reads them, shares nothing with this."""
