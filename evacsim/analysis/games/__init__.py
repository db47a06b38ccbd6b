"""The mathematics of the two games: a student's own plan, and a student's own prices."""
