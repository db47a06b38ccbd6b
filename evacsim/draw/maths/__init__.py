"""The view of the mathematics: the LP beside its dual, and the minimum cut."""
