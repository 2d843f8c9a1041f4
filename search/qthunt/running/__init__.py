"""Carrying a plan out: workers, the store, and the loop between them."""
