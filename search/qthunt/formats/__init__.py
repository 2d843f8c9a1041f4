"""Reading codes as users have them. Input is parsed, never evaluated."""
