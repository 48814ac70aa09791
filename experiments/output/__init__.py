"""A target's result, and the forms in which it is shown and stored."""
