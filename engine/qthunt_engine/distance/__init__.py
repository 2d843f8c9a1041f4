"""Exact minimum distances and weight distributions."""
