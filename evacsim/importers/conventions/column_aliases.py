"""The usual names of columns and tables, in English, Japanese, Spanish and Indonesian."""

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
    "lon": "lon longitude lng long longitud bujur 経度 東経",
    "lat": "lat latitude latitud lintang 緯度 北緯",
}
_NAME = "name nombre nama namates namatempat namalokasi 名称 名前 施設名 施設名称 施設・場所名 避難所名 避難場所名 sheltername facilityname sitename 施設の名称 p20002"
_AT_NODE = (
    "node nodeid closenode nearestnode junction origin ノード ノードid ノード番号 最寄りノード"
)
_PEOPLE = "people population pop persons evacuees residents demand cars vehicles 人口 人数 避難者数 人口総数 総人口 台数 jinko totpop totalpop totalpopulation pop20 pop10 p1001n p0010001 b01003001e ptn2015 ptn2020 einwohner habitantes habitants poblacion población penduduk"
_PLACES = (
    "places capacity sheltercapacity 想定収容人数 収容人数 収容可能人数 収容人員 定員 容量 p20005"
)
_START = "start starttime departure 避難開始 避難開始時間 開始時刻 出発時刻"
NAMES: dict[Role, dict[str, str]] = {
    "roads": {
        "from": "from fromnodeid fromnode fromid node1 initnode startnode source tail u anode inode fnode fromnodeno sourcenode start 始点 起点 始点ノード 起点ノード 始点id 始点ノードid 起点ノードid",
        "to": "to tonodeid tonode toid node2 termnode endnode target head v bnode jnode tnode tonodeno targetnode end 終点 終点ノード 終点id 終点ノードid",
        "length": "length len distance dist 延長 長さ 距離 リンク長 道路延長",
        "width": "width roadwidth 幅員 幅 道路幅 道幅 道路幅員",
        "lanes": "lanes permlanes numlanes numberoflanes 車線数",
        "speed": "speed freespeed freeflowspeed ffspeed maxspeed speedlimit spdlimit postedspeed spd 速度 制限速度 規制速度",
        "time": "time traveltime freeflowtime fftime fftt drivetime walktime 所要時間 時間 旅行時間 移動時間",
        "capacity": "capacity cap 容量 交通容量",
        "class": "highway fclass class roadclass facilitytype roadtype linktypename mtfcc type 道路種別 種別 道路分類",
        "oneway": "oneway directed dirtravel direction 一方通行",
        "two_way": "twoway bidirectional 双方向",
        "uses": "alloweduses",
        "modes": "modes",
        "bridge": "bridge isbridge puente jembatan 橋梁 橋 高架 viaduct",
        "bridge_name": "bridgename 橋名 橋梁名 nombrepuente namajembatan",
        "tunnel": "tunnel istunnel tunel túnel terowongan トンネル 隧道",
        "closes": "closes 通行止め時刻",
        "name": "name roadname streetname street 路線名 道路名 名称",
        "geometry": "geometry wkt geom thegeom",
        "geometry_id": "geometryid",
    },
    "nodes": {
        "id": "id nodeid node osmid number no ノードid ノード番号 ノード 番号",
        **_POINT,
        "name": _NAME,
        "district": "district",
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
        "district": "district",
        "start": _START,
    },
    "shelters": {
        "node": _AT_NODE,
        **_POINT,
        "name": _NAME,
        "places": f"{_PLACES} shelter",
        "tsunami": "tsunami tunami 災害種別津波 津波 p20008",
        "hazards": "hazards hazard hazardtype hazardtypes disasters disaster disastertype 災害種別 対象災害 対応災害 災害の種類 対象とする異常な現象の種類",
    },
    "flood": {
        "depth": "depth maxdepth flooddepth flowdepth waterdepth inundationdepth depthrange depthclass depthrank hmax 浸水深 最大浸水深 津波浸水深 想定浸水深 浸水深の区分 津波浸水深の区分 浸水深区分 a40003 a49003",
        "floods": "floods arrival arrivaltime floodtime 到達時間 津波到達時間 浸水開始時間",
    },
    "districts": {"district": "district sname name nombre nama 名称 名前"},
}
ROLE_WORDS: dict[Role, str] = {
    "shelters": r"shelter|refuge|evacuation.?(site|cent|place|point|building|tower)"
    r"|refugio|albergue|puntos?.?(de.?)?encuentro|tempat.?evakuasi|避難(所|場所|ビル|施設|先|タワー)",
    "people": r"people|population|agent|person|resident|evacuee|household|census|poblaci|penduduk|国勢調査|人口|住民|避難者",
    "nodes": r"node|junction|intersection|ノード|交差点",
    "roads": r"link|road|edge|street|リンク|道路",
}
"""What the name of a file, sheet or layer says that it holds."""
LIKE_SHELTERS = (
    r"(?<!water )(?<!cell )tower|high.?ground|assembly|meeting|safe|torre|segur|menara|titik.?kumpul"
    r"|タワー|高台|命山|集合|避難(?!者|路|経路|対象|困難)|^(?!.*(route|ruta|v[ií]a|jalur|sign|zon|area)).*eva[ck]ua"
)
"""Names that are enough for a layer of a file that is given as shelters."""
DISTRICTS = (
    r"district|distrit|neighbou?rhood|barrio|\bwards?\b|unidad.?vecinal|kelurahan|kecamatan|\bdesa\b"
    r"|地区|町丁|町名|大字|学区|行政区"
)
"""Names of a layer, or of a column, that holds the parts of a town."""
CLOSED = (
    r"(?<![a-z])(closed|closure|blocked|impassable|collapsed|disused|abandoned|decommissioned|cerrad"
    r"|cortad|bloquead|clausurad|ditutup|tertutup|demoli|destr[uo]|damaged|rusak|under.constr|en.construcc)"
    r"|建設中|解体|通行(止|不|禁止)|閉塞|閉鎖|廃止|休止|使用不可|指定(解除|取消)"
)
"""Names of layers of roads or shelters that are out of use."""
NOT_ROADS = (
    r"(?<![a-z])((river|stream|waterway|canal|coast(line)?|shore(line)?|contour|rail(way|road)?|"
    r"ferry|pipe(line)?|power(line)?|levee|seawall|border|demand|trip|flow|skim|movement|turn|"
    r"trajectory|desire.?line|transit)s?|bus|od|boundar(y|ies))(?![a-z])|"
    r"inundation|flood.?(line|limit|extent|zone)|tsunami.?(line|limit|extent|zone)|浸水|"
    r"河川|水路|海岸線|等高線|鉄道|行政界|行政区域|境界|堤防|防潮堤|水涯線"
)
"""Names of lines, and of tables with two ends, that are something else."""
NOT_ROAD_COLUMNS = (
    r"trips|demand|volume|flow|elev(ation)?|contour|標高|河川名|(w05|n02|n03|c23)\d{3}"
)
SHAPEFILE_WIDTH = 10  # bytes in a header
NEAREST = "near|close|最寄"
ZONES = r"[od]zoneid|(from|to)zone(id)?"
TSUNAMI = r"ts?unami|maremoto|津波|つなみ|ツナミ"
HAZARDS = (
    f"{TSUNAMI}|flood|quake|fire|storm|landslide|洪水|地震|火事|火災|高潮|土砂|崖|風水害"
    "|inundaci|sismo|terremoto|incendio|banjir|gempa|longsor|kebakaran"
    "|hurricane|typhoon|tornado|volc[aá]n|erup|aluvi|台風|噴火|火山|内水"
)
FOR_TSUNAMI = rf"{TSUNAMI}|\ball\b|全て|すべて|全災害"
"""A list of hazards that has the tsunami in it."""
NOT_FOR_TSUNAMI = (
    rf"({TSUNAMI})\s*[(（:：]?(時|の場合|の際|避難|[にはでを、]|使用|利用)*(除|以外|不可|不適|対象外|でき[なま]|×)"
    r"|\b(not (\w+ ){0,3}(for|in|during)|no apt[oa] (para|ante|en caso de)|(tidak|bukan) (\w+ )?untuk"
    rf"|except|excepto|kecuali) (a )?({TSUNAMI})(?!.?(zone|area|inund|hazard))"
)
"""A remark that rules it out."""
NOT_SUITABILITY = (
    r"浸水|区域|想定|高|深|時|zone|inund|flood|genangan|risk|area|depth|height|time|arriv"
)
"""Parts of a header that make it a column about the tsunami, and not about the shelter."""
_BARE_UNITS = {"length": "meters metres miles kilometers km feet", "time": "minutes seconds hours", "speed": "kph kmh mph"}  # fmt: skip
UNUSED_GMNS = ("lane", "link_tod", "location", "movement", "segment", "signal_", "time_set", "use_", "zone", "curb_seg")  # fmt: skip
KEYS = tuple(dict.fromkeys(key for names in NAMES.values() for key in names))
_KNOWN = {name for names in NAMES.values() for text in names.values() for name in text.split()}
_KNOWN |= {"datasetname", "longlength", "shortlength", "crs"}  # a GMNS config
_KNOWN |= {"htksyori", "htksaki", "gassan"}  # an e-Stat mesh table
_TSUNAMI_MARK = re.compile(
    f"(is|for|hazard|disaster|emergency|suitablefor|assemblypoint|.*(種別|種類|災害|現象))?({TSUNAMI})"
    "(safe|ok|flag|use|suitable|suitability|ready|時?の?(対応|適否|可否|使用可否|利用可否|指定)?|災害)"
)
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
        if _TSUNAMI_MARK.fullmatch(plain(text[: found.start()]) + plain(found[1])):
            return "tsunami", ""  # as in 災害種別(津波)
        return plain(text[: found.start()]), found[1].strip()
    name = plain(text)
    if name in _KNOWN:
        return name, ""
    if _TSUNAMI_MARK.fullmatch(name):
        return "tsunami", ""
    for key, bare in _BARE_UNITS.items():
        if name in bare.split():  # as ArcGIS heads them
            return key, name
    if found := _LAST_WORD.match(text):
        unit = found[2].replace("_", " ")
        if any(units.factor(key, unit) for key in units.MEASURES):
            return plain(found[1]), unit
    sizes = {len(header.encode(code, "replace")) for code in ("utf-8", "cp932")}
    is_cut = SHAPEFILE_WIDTH in sizes or (SHAPEFILE_WIDTH - 1 in sizes and not header.isascii())
    return _completed(name, is_cut)


def uncut(part: str) -> str:
    """The whole of a name that stood at the end of a shapefile's header, as in AB_Capacit."""
    name = plain(part)
    if name in _KNOWN or len(name) < 3:
        return part
    wholes = (whole for names in NAMES["roads"].values() for whole in names.split())
    return next((whole for whole in wholes if whole.startswith(name)), part)


def _completed(name: str, is_cut: bool) -> tuple[str, str]:
    """The name and unit of a header that runs them together, or that a shapefile cut short.

    >>> [name_and_unit(cut) for cut in ("LengthKm", "travel_tim", "length_fee", "収容人")]
    [('length', 'km'), ('traveltime', ''), ('length', 'feet'), ('収容人数', '')]
    """
    for key in units.MEASURES.keys() & NAMES["roads"].keys():
        for alias in filter(name.startswith, NAMES["roads"][key].split()):
            rest = name.removeprefix(alias)
            spellings = " ".join(units.MEASURES[key]).split() + ["vph"] * (key == "capacity")
            fits = [u for u in spellings if u == rest or (is_cut and u.startswith(rest))]
            if len({units.factor(key, unit) for unit in fits}) == 1 and (is_cut or rest != "s"):
                return alias, fits[0]
    wholes = [
        (key, alias)
        for names in NAMES.values()
        for key, aliases in names.items()
        for alias in aliases.split()
        if is_cut and len(name) > 2 and alias.startswith(name) and not name.startswith("災害")
    ]
    return (wholes[0][1] if len({key for key, _ in wholes}) == 1 else name), ""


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
            # Of "length" and "length_m", or "meters" and "miles", one that states its unit.
            measured = free[name] if key in units.MEASURES else []
            stating = [i for i in measured if units.factor(key, name_and_unit(header[i])[1])]
            titles = {header[i] for i in free[name]}
            distinct = len({name_and_unit(title)[1] for title in titles}) == len(free[name])
            found[key] = stating[:1] if stating and distinct else free[name]
    return found
