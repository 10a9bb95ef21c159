"""The whole loop for one submission, as Gradescope runs it."""
