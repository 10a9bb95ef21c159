"""Marking by question, in the browser."""
