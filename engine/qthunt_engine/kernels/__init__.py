"""Compiled code. Only `vectors` and `counting` know about instruction sets."""
