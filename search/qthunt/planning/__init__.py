"""What to look for, and what to try next. No clock, so that a seed repeats a search."""
