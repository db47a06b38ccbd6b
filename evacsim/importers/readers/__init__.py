"""From a file to layers. A new format is a module here and a row in `formats`."""
