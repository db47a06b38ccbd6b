"""The words and marks that cells hold."""


def word_set(words: str) -> set[str]:
    """The words between the spaces."""
    return set(words.split())


BLANKS = {""} | word_set(
    "- -- — – ― ‐ ー ? na n/a n.a. nan null <null> none \\n unknown tbd 不明 不詳 未定 未設定 未算定 調査中"
)
NO_DATA = {-1, -9, -99, -999, -9999, -99999, -999999, -99.9, -999.9, -999.99, -32768}
"""Codes for "unknown", where an amount cannot be negative."""
NINES: dict[str, set[float]] = {
    "places": {9999, 99999, 999999, 9999999},
    "width": {99, 99.9, 99.99},
    "floods": {9999, 99999},
    "closes": {9999, 99999},
}
"""And those that are too large to be meant."""
SUPPRESSED = word_set("X x * ** 秘匿")
"""How a census hides the count of a very small area."""
DITTO = word_set("〃 同上 ″ ditto")
YES = word_set(
    "1 true t yes y o ok oui si sí ya ja ○ ◯ 〇 ◎ ● ⚪ ⭕ ✓ ✔ ☑ レ はい 有 有り あり 可 可能 適 適合 該当 対象 対応 指定 使用可 利用可 suitable usable safe apto apta layak aman"
)
NO = word_set(
    "0 false f no n ng non nein tidak × ✕ ✖ ✗ ✘ ☓ ╳ ❌ いいえ 無 無し なし 不可 否 不適 不適合 非該当 対象外 未指定 指定なし 使用不可 利用不可 not unsuitable unusable unsafe bukan"
)
CONDITIONAL = word_set("△ ▲ ▵ 条件付 条件付き 一部 partial conditional")
UPSTAIRS = r"\d+ ?(階|f)(以上)?|屋上"
"""A mark that says which floors are safe."""
UNLIMITED = word_set("unlimited inf infinity ∞ nolimit 無制限 制限なし 上限なし")
NOT_HEADS = word_set("m2 ha % 世帯 戸 平方 平米 sq household famil hogar keluarga kk")
FLOORS = r"\d+ ?(floors?|stor(ey|ie)s?|pisos?|lantai|階(建て?)?)"
MULTIPLES = {
    "百": 100,
    "千": 1000,
    "万": 10_000,
    "k": 1000,
    "mil": 1000,
    "ribu": 1000,
    "thousand": 1000,
    "thousands": 1000,
    "000s": 1000,
    "million": 10**6,
}
TOTALS = {"total", "totals", "sum", "grandtotal", "合計", "計", "総計", "総数", "subtotal", "小計"}
# Which way a road runs, and for whom.
BOTH = word_set("reversible alternating bidirectional bothways twoway both b 双方向 両方向")
CLOSED = word_set("closed 通行止め")
FORWARD = {"oneway", "forward", "ft", "一方通行"}
BACKWARD = {"reverse", "reversed", "backward", "tf"}
COMPASS = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}
WALKERS = {"all", "walk", "ped", "pedestrian", "foot"}
CARS = {"all", "auto", "car", "sov", "hov2", "hov3+", "drive", "motorcar"}
CYCLES = {"bike", "bicycle"}
OTHER_MODES = word_set("pt rail train tram subway ferry bus")
