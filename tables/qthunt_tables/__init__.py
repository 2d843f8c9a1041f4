"""Best-known bounds, what follows from them, and a code's standing against them. Private; use `qthunt`."""
