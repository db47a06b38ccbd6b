"""From a survey to a level. `level` lists the steps in order."""
