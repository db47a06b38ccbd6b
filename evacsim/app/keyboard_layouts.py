"""Name a key press as the table of keys does, whatever the keyboard's layout.

Text input is off, or an input method would swallow the keys. So an event says what its key types
without Shift, and where the key lies, but not what Shift makes of it.
"""

import pygame

_NAMES = {
    pygame.K_RETURN: "Enter",
    pygame.K_KP_ENTER: "Enter",
    pygame.K_ESCAPE: "Esc",
    pygame.K_EQUALS: "+",
    pygame.K_KP_PLUS: "+",
    pygame.K_KP_MINUS: "-",
    pygame.K_KP_0: "0",
}
_AS_IN_THE_US = {
    **{pygame.KSCAN_A + i: chr(ord("A") + i) for i in range(26)},
    pygame.KSCAN_0: "0",
    pygame.KSCAN_MINUS: "-",
    pygame.KSCAN_EQUALS: "+",
    pygame.KSCAN_COMMA: ",",
    pygame.KSCAN_PERIOD: ".",
}
"""By place, for a key that types something outside ASCII: Russian, Greek, Thai and so on."""
_SHIFTED = {
    (";", pygame.KSCAN_SEMICOLON): "+",  # Japanese
    (";", pygame.KSCAN_COMMA): ".",  # French
    (".", pygame.KSCAN_SLASH): ",",  # Russian
}
_SYMBOLS = ("+", "-", "0", ".", ",")  # whether these need Shift depends on the layout


def key_name(event: pygame.Event) -> str:
    """A key press as the table writes it. Cmd counts as Ctrl."""
    control, shift = event.mod & (pygame.KMOD_CTRL | pygame.KMOD_GUI), event.mod & pygame.KMOD_SHIFT
    place = getattr(event, "scancode", 0)
    name = _NAMES.get(event.key) or pygame.key.name(event.key).title()
    if getattr(event, "unicode", "") == "+":
        name = "+"
    elif event.key > 127:
        name = _AS_IN_THE_US.get(place, name)
    if shift:
        name = _SHIFTED.get((name, place), name)
    elif name == "6" and _is_azerty():  # SDL reports the digit, which there needs Shift
        name = "-"
    if name in ("+", "-") or (name in _SYMBOLS and not control):
        return name
    if control:
        return "Ctrl+Y" if shift and name == "Z" else f"Ctrl+{name}"
    return ("Alt+" if event.mod & pygame.KMOD_ALT else "Shift+" if shift else "") + name


def _is_azerty() -> bool:
    places = pygame.key.ScancodeWrapper(range(512))  # type: ignore[arg-type]
    return places[pygame.K_a] == pygame.KSCAN_Q
