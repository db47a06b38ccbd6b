"""The words and marks that cells hold."""

BLANKS = {"", "-", "—", "–", "―", "ー", "na", "n/a", "#n/a", "nan", "null", "none", "\\n", "不明"}
YES = {"1", "true", "t", "yes", "y", "○", "◯", "〇", "◎", "●", "✓", "はい", "有", "あり", "可"}
NO = {"0", "false", "f", "no", "n", "×", "✕", "いいえ", "無", "なし", "不可"}
UNLIMITED = {"unlimited", "inf", "infinity", "∞", "nolimit", "無制限", "制限なし", "上限なし"}
NOT_HEADS = ("m2", "m²", "ha", "%", "千", "万", "世帯", "平方", "平米", "household")
TOTALS = {"total", "totals", "sum", "grandtotal", "合計", "計", "総計", "小計"}
# Which way a road runs, and for whom.
BOTH = {"twoway", "both", "b", "双方向", "両方向"}
FORWARD = {"oneway", "forward", "ft", "一方通行"}
BACKWARD = {"reverse", "backward", "tf"}
COMPASS = {"east": (1, 0), "west": (-1, 0), "north": (0, 1), "south": (0, -1)}
WALKERS = {"all", "walk", "ped", "pedestrian", "foot"}
CARS = {"all", "auto", "car", "sov", "hov2", "hov3+", "drive"}
