"""Legacy encodings are told apart from as little as one name."""

import pytest

from evacsim.files.text import decode

WESTERN = [
    "Évacuation générale de Port-Brumelle",
    "Île de Ré",
    "ÉCOLE ÉLÉMENTAIRE",
    "Überflutungsfläche Büsum",
    "Straße",
    "Concepción, Ñuñoa",
    "EVACUAÇÃO São João",
    "Ålesund Tromsø",
    "créée à Nîmes",
    "2ème étage, 12°",
]
WINDOWS_ONLY = ["St Peter’s “Quay”", "l’été – cœur", "40 m²", "Ísafjörður"]
JAPANESE = [
    "港",
    "北",
    "浜",
    "東",
    "山",
    "南小学校",
    "A棟",
    "JR石巻駅",
    "第2避難所",
    "ｲｼﾉﾏｷ",
    "髙台",
]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [(name, "cp1252") for name in WESTERN + WINDOWS_ONLY]
    + [(name, code) for name in WESTERN[:1] + WESTERN[3:4] for code in ("mac_roman", "cp850")]
    + [(name, "cp932") for name in JAPANESE]
    + [("みなと小学校", "euc_jp")],
)
@pytest.mark.parametrize("form", ['title = "{}"\n', "id,name\n1,{}\n"])
def test_a_name_reads_as_it_was_written(name, encoding, form):
    assert decode(form.format(name).encode(encoding)) == form.format(name)
