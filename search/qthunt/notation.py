"""Values as text, for people and for files."""

import json


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def duration_text(total: float) -> str:
    for limit, unit, name in ((100, 1, "s"), (6000, 60, "min"), (172_800, 3600, "h"), (6e7, 86_400, "days")):
        if total < limit:
            amount = total / unit
            return f"{amount:.0f} {name}" if amount >= 10 else f"{amount:.2g} {name}"
    return f"{total / 3.156e7:.2g} years" if total < 3e13 else "over a million years"


def span_text(values: range) -> str:
    return f"{values[0]}..{values[-1]}" if len(values) > 1 else str(values[0])
