"""The usual names of columns and tables, in English and Japanese."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from evacsim.importers.conventions import units
from evacsim.importers.options import Role

# Each key's names, the likeliest first, as `plain` leaves them.
_POINT = {
    "x": "x xcoord coordx xcoordinate easting east pointx x座標",
    "y": "y ycoord coordy ycoordinate northing north pointy y座標",
    "lon": "lon longitude lng long 経度 東経",
    "lat": "lat latitude 緯度 北緯",
}
_NAME = "name 名称 名前 施設名 施設名称 施設・場所名 避難所名 避難場所名 sheltername facilityname sitename 施設の名称 p20002"
_AT_NODE = (
    "node nodeid closenode nearestnode junction origin ノード ノードid ノード番号 最寄りノード"
)
_PEOPLE = "people population pop persons evacuees residents demand cars vehicles 人口 人数 避難者数 人口総数 総人口 台数 jinko totpop totalpop totalpopulation pop20 pop10 p1001n p0010001 b01003001e ptn2015 ptn2020"
_PLACES = (
    "places capacity sheltercapacity 想定収容人数 収容人数 収容可能人数 収容人員 定員 容量 p20005"
)
_START = "start starttime departure 避難開始 避難開始時間 開始時刻 出発時刻"
NAMES: dict[Role, dict[str, str]] = {
    "roads": {
        "from": "from fromnodeid fromnode fromid node1 initnode startnode source tail u anode start 始点 起点 始点ノード 起点ノード 始点id 始点ノードid 起点ノードid",
        "to": "to tonodeid tonode toid node2 termnode endnode target head v bnode end 終点 終点ノード 終点id 終点ノードid",
        "length": "length len distance dist 延長 長さ 距離 リンク長 道路延長",
        "width": "width roadwidth 幅員 幅 道路幅 道幅 道路幅員",
        "lanes": "lanes numlanes numberoflanes 車線数",
        "speed": "speed freespeed maxspeed speedlimit 速度 制限速度 規制速度",
        "time": "time traveltime freeflowtime minutes 所要時間 時間 旅行時間 移動時間",
        "capacity": "capacity 容量 交通容量",
        "class": "highway fclass class roadclass facilitytype roadtype linktypename type 道路種別 種別 道路分類",
        "oneway": "oneway directed direction 一方通行",
        "two_way": "twoway bidirectional 双方向",
        "uses": "alloweduses",
        "closes": "closes 通行止め時刻",
        "name": "name roadname streetname street 路線名 道路名 名称",
        "geometry": "geometry wkt geom",
        "geometry_id": "geometryid",
    },
    "nodes": {
        "id": "id nodeid node osmid number no ノードid ノード番号 ノード 番号",
        **_POINT,
        "name": _NAME,
        "people": _PEOPLE,
        "start": _START,
        "shelter": "shelter isshelter evacuation 避難所 避難場所",
        "places": _PLACES,
        "floods": "floods floodtime 浸水時刻 浸水開始時間 津波到達時間",
    },
    "people": {
        "node": _AT_NODE,
        **_POINT,
        "mesh": "meshcode meshid mesh keycode メッシュコード 地域メッシュコード メッシュ番号 メッシュid メッシュ mesh1kmid",
        "people": f"{_PEOPLE} count",
        "start": _START,
    },
    "shelters": {
        "node": _AT_NODE,
        **_POINT,
        "name": _NAME,
        "places": f"{_PLACES} shelter",
        "tsunami": "tsunami 災害種別津波 津波 p20008",
    },
    "flood": {
        "depth": "depth maxdepth flooddepth flowdepth waterdepth inundationdepth depthrange depthclass depthrank hmax 浸水深 最大浸水深 津波浸水深 想定浸水深 浸水深の区分 津波浸水深の区分 浸水深区分 a40003 a49003",
        "floods": "floods arrival arrivaltime floodtime 到達時間 津波到達時間 浸水開始時間",
    },
}
HINTS = {
    "people": r"people|popul|^pop(?![a-z])|persons|resident|inhabit|evacuees|^total|人口|人数|住民数",
    "places": r"capacit|occupan|places|収容|定員",
}
"""Parts of a name that make a column of numbers a candidate for a key that has none."""
ROLE_WORDS: dict[Role, str] = {
    "shelters": r"shelter|refuge|evacuation.?(site|cent|place|point|building)|避難(所|場所|ビル|施設|先)",
    "people": r"people|population|agent|person|resident|evacuee|household|人口|住民|避難者",
    "nodes": r"node|junction|intersection|ノード|交差点",
    "roads": r"link|road|edge|street|リンク|道路",
}
"""What the name of a file, sheet or layer says that it holds."""
UNUSED_GMNS = ("lane", "link_tod", "location", "movement", "segment", "signal_", "time_set", "use_", "zone", "curb_seg")  # fmt: skip
KEYS = tuple(dict.fromkeys(key for names in NAMES.values() for key in names))
_KNOWN = {name for names in NAMES.values() for text in names.values() for name in text.split()}
_KNOWN |= {"datasetname", "longlength", "shortlength", "crs"}  # a GMNS config
_KNOWN |= {"htksyori", "htksaki", "gassan"}  # an e-Stat mesh table
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_LAST_WORD = re.compile(r"(.+?)[\s_]+(?:in[\s_])?((?:per[\s_])?[a-z/]+)$")


def plain(text: str) -> str:
    """Text without its case, width, spaces and joining marks."""
    return re.sub(r"[\s_\-.#~*:\ufeff\u200b]", "", unicodedata.normalize("NFKC", text).casefold())


@lru_cache(maxsize=4096)
def name_and_unit(header: str) -> tuple[str, str]:
    """A header's plain name, and the unit that follows it.

    >>> name_and_unit("# Length (km)"), name_and_unit("speed_kph"), name_and_unit("Node_ID")
    (('length', 'km'), ('speed', 'kph'), ('nodeid', ''))
    """
    text = unicodedata.normalize("NFKC", header).casefold().strip()
    if found := _BRACKETS.search(text):
        return plain(text[: found.start()]), found[1].strip()
    if plain(text) not in _KNOWN and (found := _LAST_WORD.match(text)):
        unit = found[2].replace("_", " ")
        if any(units.factor(key, unit) for key in units.MEASURES):
            return plain(found[1]), unit
    return plain(text), ""


def is_known(header: str, mapped: Mapping[str, str]) -> bool:
    """Whether any kind of table uses a column of this name."""
    if not 0 < len(header) < 200:
        return False
    return name_and_unit(header)[0] in _KNOWN or plain(header) in map(plain, mapped.values())


def match(header: Sequence[str], role: Role, mapped: Mapping[str, str]) -> dict[str, list[int]]:
    """Each key's column; several if they have the same name. `mapped` is from `--column`."""
    found = {}
    for key in NAMES[role]:
        wanted = plain(mapped.get(key, ""))
        columns = [i for i, title in enumerate(header) if wanted and plain(title) == wanted]
        if columns:
            found[key] = [i for i in columns if header[i] == mapped[key]] or columns
    taken = {i for columns in found.values() for i in columns}
    free: dict[str, list[int]] = {}
    for i, title in enumerate(header):
        if i not in taken:
            free.setdefault(name_and_unit(title)[0], []).append(i)
    for key, names in NAMES[role].items():
        name = next((name for name in names.split() if name in free), None)
        if name and key not in found and mapped.get(key) != "":
            found[key] = free[name]
    return found
