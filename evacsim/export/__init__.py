"""Films, pictures, tables and solver files made from a plan."""

import evacsim.draw  # noqa: F401  it hushes the greeting of pygame, so it must come first
