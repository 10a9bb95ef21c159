"""The plain data that the steps on a submission's way pass to each other."""
