"""Drive the simulator with real pygame events, and read what it then shows."""

from itertools import combinations

import pygame

from evacsim.app.actions import looking
from evacsim.app.console import Console
from evacsim.app.document import Document
from evacsim.app.session import Session
from evacsim.app.worker import Worker
from evacsim.draw.map.layout import MapLayout
from evacsim.errors import EvacsimError
from evacsim.playback.modes import mode_for
from evacsim.playback.view import View
from evacsim.progress import silent

_MODS = {"Ctrl": pygame.KMOD_LCTRL, "Shift": pygame.KMOD_LSHIFT, "Alt": pygame.KMOD_LALT}
_SPELLING = {"Enter": "return", "Esc": "escape"}


class InlineWorker(Worker):
    """Does each job in this process, when it is next polled."""

    def warm_up(self):
        pass

    def start(self, job, when_done):
        self._job, self._when_done = job, when_done

    @property
    def seconds(self):
        return 0

    def poll(self):
        if when_done := self._when_done:
            self._when_done = None
            try:
                result = self._job(progress=silent)
            except EvacsimError as error:
                result = error
            when_done(result)


class Driver:
    def __init__(self, source, size=(1280, 720), new_worker=InlineWorker, name="map", **view):
        pygame.display.init()
        document = Document.open(source)
        view = View(mode_for(name, "link", "total", document.level), **view)
        self.session = Session(document, view, new_worker=new_worker)
        self.console, self.size = Console(self.session), size
        self.settle()

    def settle(self):
        """Wait for the workers, with the clock stopped."""
        self.console.tick(0)
        while self.session.working:
            self.console.tick(0)
        self.console.tick(0)
        return self

    def send(self, kind, **details):
        self.console.handle(pygame.Event(kind, **details))

    def strike(self, name):
        *mods, key = ["+"] if name == "+" else name.split("+")
        code = pygame.key.key_code(_SPELLING.get(key, key.lower()))
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            self.send(kind, key=code, mod=sum(_MODS[mod] for mod in mods), unicode="")

    def press(self, *names):
        for name in names:
            self.strike(name)
            self.settle()
        return self

    def type(self, text):
        self.send(pygame.TEXTINPUT, text=text)
        return self

    def wait(self, seconds):
        self.console.tick(seconds)
        return self.settle()

    def drag(self, start, *path):
        self.frame()
        self.send(pygame.MOUSEBUTTONDOWN, pos=start, button=1)
        for spot in path:
            self.send(pygame.MOUSEMOTION, pos=spot, buttons=(1, 0, 0))
        self.send(pygame.MOUSEBUTTONUP, pos=path[-1], button=1)
        return self.settle()

    def click(self, where):
        """Click a point, or a piece of text."""
        if isinstance(where, str):
            where = next(w.rect.center for w in self.frame().written if w.text == where)
        return self.drag(where, where)

    def tap(self, key):
        """Click a button for this key: one in sight, or else the menu's."""
        for turn in (
            ("Menu: H", "メニュー: H"),
            ("All the keys →", "すべてのキー →"),
            *[(" → ",)] * 3,
        ):
            frame = self.frame()
            for region in reversed(frame.regions):
                if region.target in (key, ["Esc", key]):
                    for kind in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
                        self.send(kind, pos=region.rect.center, button=1)
                    return self.settle()
            self.click(next(w.rect.center for w in frame.written if w.text in turn))
        raise AssertionError(f"{key} has no button")

    def choose(self, model):
        """Watch this model; in a comparison, as the rival."""
        looking.choose(self.session, model, self.session.mode.objective)
        return self.settle()

    @property
    def game(self):
        return getattr(self.session.mode, "game", None)

    def node(self, id):
        """Where a place is on the map."""
        region = next(r for r in self.frame().regions if isinstance(r.target, MapLayout))
        return region.target.nodes[region.target.playback.level.index(id)] + region.rect.topleft

    def frame(self):
        return self.console.draw(pygame.Surface(self.size, 0, 32))

    @property
    def texts(self):
        return [written.text for written in self.frame().written]

    @property
    def words(self):
        return " ".join(self.texts)

    @property
    def buttons(self):
        """The header's controls, from left to right."""
        return [
            w.text for w in sorted(self.frame().written, key=lambda w: w.rect.x) if w.rect.y < 35
        ][1:]

    def beside(self, label):
        """The texts to the right of a label in the side panel."""
        written = self.frame().written
        own = max((w for w in written if w.text == label), key=lambda w: w.rect.x).rect
        row = [w for w in written if abs(w.rect.centery - own.centery) < 8 and w.rect.x > own.x]
        return [w.text for w in sorted(row, key=lambda w: w.rect.x)]


def check_counts(session):
    """Each count has a ledger of its own, so nothing makes them add up but being right."""
    counts = session.playback.census.counts(session.minute).values()
    assert sum(counts) == sum(node.people for node in session.playback.level.nodes)
    assert min(counts) >= 0


def blemishes(canvas):
    """Texts that overlap one another, leave the frame or are too small to read."""
    written = [w for w in canvas.written if w.text.strip()]
    overlaps = [(a.text, b.text) for a, b in combinations(written, 2) if a.rect.colliderect(b.rect)]
    return overlaps + [w.text for w in written if not canvas.rect.contains(w.rect) or w.size < 13]
