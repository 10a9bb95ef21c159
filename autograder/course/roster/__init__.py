"""The class list: reading one, however it was saved, and keeping it."""
