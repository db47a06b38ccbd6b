"""A plan in a notebook: its summary, and the web page."""

import html

from evacsim.export.web.page import Page, page_of
from evacsim.language import system_language
from evacsim.plan.result import Plan
from evacsim.playback.modes.watch import Watch
from evacsim.playback.view import View


def plan_html(plan: Plan) -> str:
    """HTML that stands alone, with the level's own text escaped. Nothing more is solved."""
    look = View(Watch(model=plan.model, objective=plan.objective), language=system_language())
    level = plan.level.replace(lesson=(), challenge=None)
    page = page_of(Page(level, lambda *_: plan, look, solves_more=False))
    return (
        f"<pre>{html.escape(repr(plan))}</pre>"
        '<iframe title="The evacuation" sandbox="allow-scripts allow-downloads" '
        f'style="width:100%;height:620px;border:0" srcdoc="{html.escape(page)}"></iframe>'
    )
