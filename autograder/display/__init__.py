"""A graded notebook in pieces that are safe to show, for the feedback and the review page."""
