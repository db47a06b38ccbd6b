"""What we know of other people's data: column names, units, marks, classes and tags."""
