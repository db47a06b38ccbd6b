"""Drawing the games: the prompt, the panel, and the marks on the map and the STEN."""
