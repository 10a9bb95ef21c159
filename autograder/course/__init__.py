"""A course's folder, settings, class list, times, deadlines and errors."""
