"""What workers do. Each stage is a function of a small plain value and its seed."""
