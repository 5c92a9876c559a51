"""Tuning. No answer depends on it."""

JOURNAL_BATCH_BYTES = 8_000_000  # memory against transactions, and against flows that are written in vain
JOURNAL_MOST_WAITING_BYTES = 250_000_000  # while the disk is full; beyond it the proof is given up
FRAMED_EARLY_BYTES = 100_000  # of a step. Most smaller ones never reach a proof, so packing them is wasted
