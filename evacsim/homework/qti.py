"""QTI 1.2 for Canvas: one quiz, with a group for each question from which it picks one variant."""

import hashlib
import html
from collections.abc import Sequence
from pathlib import Path

from evacsim.files.archive import write_zip
from evacsim.homework import markup
from evacsim.homework.diagram import WIDE, as_png
from evacsim.homework.question import Exercise, Question

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_LONGEST_TITLE = 200  # Canvas keeps 255 characters


def write_qti(quiz: Sequence[Exercise], path: Path) -> None:
    """Write a content package. The quiz is named after the file."""
    # Canvas replaces what it already has under the same identifier, so each quiz needs its own.
    texts = [q.givens + markup.statement(q) for exercise in quiz for q in exercise.variants]
    id = "evacsim_" + hashlib.sha256("".join(texts).encode()).hexdigest()[:12]
    pictures: dict[str, bytes] = {}
    groups = []
    for number, exercise in enumerate(quiz, 1):
        items, title = [], f"{number}. {exercise.title}"
        for variant, question in enumerate(exercise.variants, 1):
            name = f"{id}_{number}_{variant}"
            pictures[file := f"pictures/{name}.png"] = as_png(question.level, WIDE)
            items.append(_item(question, name, f"{title} #{variant}", file))
        groups.append(_group(f"{id}_{number}", title, "".join(items)))
    assessment = f"""{_XML}\
<questestinterop xmlns="http://www.imsglobal.org/xsd/ims_qtiasiv1p2">
<assessment ident="{id}" title="{_title(path.stem)}">
<section ident="root_section">
{"".join(groups)}</section>
</assessment>
</questestinterop>
"""
    files = {"imsmanifest.xml": _manifest(id, list(pictures)), f"{id}.xml": assessment}
    write_zip(path, {**files, **pictures})


def _title(text: str) -> str:
    return html.escape(" ".join(markup.legal(text).split())[:_LONGEST_TITLE])


def _manifest(id: str, pictures: list[str]) -> str:
    resources = [(id, "imsqti_xmlv1p2", f"{id}.xml")]
    resources += [(f"{id}_picture_{i}", "webcontent", file) for i, file in enumerate(pictures)]
    listed = "".join(
        f'<resource identifier="{name}" type="{kind}" href="{file}"><file href="{file}"/></resource>\n'
        for name, kind, file in resources
    )
    return f"""{_XML}\
<manifest identifier="{id}_manifest" xmlns="http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1">
<metadata><schema>IMS Content</schema><schemaversion>1.1.3</schemaversion></metadata>
<organizations/>
<resources>
{listed}</resources>
</manifest>
"""


def _group(id: str, title: str, items: str) -> str:
    return f"""\
<section ident="{id}" title="{_title(title)}">
<selection_ordering><selection>
  <selection_number>1</selection_number>
  <selection_extension><points_per_item>1</points_per_item></selection_extension>
</selection></selection_ordering>
{items}</section>
"""


def _item(question: Question, id: str, title: str, file: str) -> str:
    """Canvas reads an exact answer only from an `or` of the answer and its range."""
    picture = markup.picture(question, file, WIDE)
    text, n = f"<p>{picture}</p>{markup.statement(question)}", question.answer
    return f"""\
<item ident="{id}" title="{_title(title)}">
  <itemmetadata><qtimetadata>
    <qtimetadatafield><fieldlabel>question_type</fieldlabel><fieldentry>numerical_question</fieldentry></qtimetadatafield>
    <qtimetadatafield><fieldlabel>points_possible</fieldlabel><fieldentry>1</fieldentry></qtimetadatafield>
  </qtimetadata></itemmetadata>
  <presentation>
    {_material(text)}
    <response_str ident="response1" rcardinality="Single">
      <render_fib fibtype="Decimal"><response_label ident="answer1"/></render_fib>
    </response_str>
  </presentation>
  <resprocessing>
    <outcomes><decvar varname="SCORE" vartype="Decimal" minvalue="0" maxvalue="100"/></outcomes>
    <respcondition continue="Yes">
      <conditionvar><other/></conditionvar>
      <displayfeedback feedbacktype="Response" linkrefid="general_fb"/>
    </respcondition>
    <respcondition continue="No">
      <conditionvar><or>
        <varequal respident="response1">{n}</varequal>
        <and><vargte respident="response1">{n}</vargte><varlte respident="response1">{n}</varlte></and>
      </or></conditionvar>
      <setvar varname="SCORE" action="Set">100</setvar>
    </respcondition>
  </resprocessing>
  <itemfeedback ident="general_fb">
    <flow_mat>{_material(markup.explanation(question))}</flow_mat>
  </itemfeedback>
</item>
"""


def _material(text: str) -> str:
    return f'<material><mattext texttype="text/html">{html.escape(text)}</mattext></material>'
