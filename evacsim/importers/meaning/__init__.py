"""From layers to a survey: which column, which unit, which rule for a road."""
