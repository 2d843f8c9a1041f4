"""What a user sees of a running search or proof. Nothing here knows how the work is done."""
