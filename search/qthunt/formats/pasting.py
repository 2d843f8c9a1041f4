"""Taking off what mail, terminals, Markdown and LaTeX put around a code. Lines keep their numbers."""

import html
import json
import re
from contextlib import suppress
from typing import Any

from qthunt.formats.expressions import shown
from qthunt.formats.text import JSON_START, MARKET_START, MOST_LINES, decode, line_of
from qthunt_engine.limits import MAX_ROWS

ROW_END, MATRIX_END = "\x01", "\x02"  # marks within a line; decoded text never holds them

_PROMPT = (
    r"[ \t]{0,8}(?:sage:|\.{4}:|gap>|brk>|magma>|julia>|octave(?::\d{1,6})?>|in ?\[\d{1,6}\]:|\.{3}:"
    r"|(?-i:[A-Z]{2,3})>|>|&gt;)[ \t]?"
)
_COMMAND = r"[^\n]{0,80}:=|[ \t]{0,8}[\w.<>]{1,40} ?= ?[^\s]|(?!array|gf\()[\w.]{1,60}\(.*\);{0,2}$"
_LATEX = {
    r"\\(?:bar|overline) ?\{? ?(?:\\omega|\\alpha|w)\b ?\}?": "wbar",
    r"\\(?:math(?:bf|bb|rm|it|tt)|textbf|texttt|text|bm|boldsymbol|operatorname) ?\{([^{}\n]{0,80})\}": r"\1",
    r"\\(?:omega|gamma|theta|xi|zeta)(?![a-z])": "w",
    r"\\beta(?![a-z])": "b",
    r"& ?=": "=",
    r"\\alpha(?![a-z])": "a",
    r"\\lambda(?![a-z])": "lambda",
    r"\\[lcvd]?dots[a-z]?": "...",
    r"\\cdot(?![a-z])": "*",
    r"\\begin\{(?:array|tabular)\}(?:\{(?:[^{}\n]|\{[^{}\n]{0,20}\}){0,9000}+\})?": ROW_END,
    r"\\begin\{\w{0,6}matrix\*?\}": ROW_END,
    r"\\end\{(?:array|tabular|\w{0,6}matrix\*?)\}": ROW_END + MATRIX_END + ROW_END,
    r"\\\\(?:\[[^\]\n]{1,9}\])?": ROW_END,
    r"\\(?:left|right|[bB]igg?[lr]?)(?:[()\[\].|]|\\[{}])": " ",
    r"\\(?:begin|end)\{\w{1,20}\*?\}|\\(?:hline|quad|[,;!\[\]()])": " ",
    r"\\(?:documentclass|usepackage|setcounter)[^\n]*|\$(?!\.1)": " ",
}
_CALL = r"(?:[\w.]{1,60}\((?:[\w.^ ]{1,30}(?:\([\w.^, ]{0,30}\))?,\s*){0,3}\s*|[\w.]+\([\w(), ]{1,40}\)\s*[(!]\s*)?"
_LISTS = r"\[(?:[^\[\]]|\[[^\[\]]*+\])*+\](?:\s*+\[.*\]$)*+"
_BARE_ROWS = r"(?:\s*+[\dw\x01][^\n=:()]*+$)++"
_COMPUTES = r"(?i)trans|null|ker|dual|circ|flip|stack"
_ENDING = (
    r"(?:\s*,\s*dtype ?=[\w. ]+)?[ \t]*+\)?+(?: ?% ?\d+| ?\* ?(?:One\(GF\(\d+\)\)|Z\(\d+\)(?:\^0)?))?[ \t]*"
    r"(?:[\n;#/})]|% ?\D|,?\s*\)|,\s*[\"'\w]+ ?[=:]|\Z)"
)


def clean_text(data: bytes) -> str:
    """The text without Markdown's fences. What no matrix within the limits needs is refused by counting alone."""
    text = decode(data)
    if text.count("\n") > MOST_LINES and not re.match(f"{JSON_START}|{MARKET_START}", text):
        raise ValueError(f"the file is past the limit of {MOST_LINES} lines")
    if max(text.count("[") - MAX_ROWS * text.count("{"), text.count(";") - MAX_ROWS * text.count("\n")) > MOST_LINES:
        raise ValueError(f"the file is past the limit of {MAX_ROWS} rows")
    if "`" in text or "~~" in text:
        text = re.sub(r"(?m)^[ \t>]{0,9}(?:```|~~~)[\w+-]{0,20}[ \t]*$", "", text)
        text = re.sub(r"(?m)^`([^`\n]*+)`[ \t]*$", r"\1", text)
    if not text.strip():
        raise ValueError("the file is empty")
    return text


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for key, value in pairs:
        if entry.setdefault(key, value) is not value and entry[key] != value:
            raise ValueError(f"the key {shown(key)} is given twice")
    return entry


def loaded_json(text: str) -> Any:
    """Comments, trailing commas, single quotes and one object a line are let pass."""
    try:
        return json.loads(text, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        lenient = re.sub(r"(?m),(?=\s*+[\]}])|^[ \t]*+//[^\n]*", "", text)
        for attempt in lenient, lenient.replace("'", '"'), "[" + re.sub(r"\}(?=[ \t]*+\n\s*+\{)", "},", lenient) + "]":
            with suppress(json.JSONDecodeError):
                return json.loads(attempt, object_pairs_hook=_unique)
        raise ValueError(f"line {error.lineno}: this is not valid JSON ({error.msg})") from None


def written_out(text: str, name: str) -> tuple[str, str, str]:
    """The text before the rows that stand under a name, these rows, and the text after them.

    They may be the only list in one call, such as np.array(...) or Matrix(F, 3, 8, ...), but nothing may be done to it.
    """
    pattern = rf"(?m)(?<![\w.]){re.escape(name)}[\"']?[ \t]*+(?::=|[=:]|$)\s*+({_CALL})({_LISTS}|{_BARE_ROWS})"
    found = [match for match in re.finditer(pattern, text) if len(match[2].strip()) > 4]
    if len(found) != 1:
        raise ValueError(f"{'more than one' if found else 'no'} matrix is written out under the name {shown(name)}")
    (call, rows), before, after = found[0].groups(), text[: found[0].start(2)], text[found[0].end() :]
    if re.search(_COMPUTES, call) or (rows[0] == "[" and not re.match(_ENDING, after)):
        raise ValueError(f"line {line_of(before, len(before))}: {shown(name)} is computed, and not just written out")
    size = re.search(r"(\d+, *\d+|\d+)(?:,|\)\s*!)\s*$", call)
    if size and rows.count("[") == 1 and ";" not in rows:
        cells, n = rows[1:-1].split(","), int(size[1].split(",")[-1]) or 1
        rows = "\n".join([size[1], *(f"[{','.join(cells[i : i + n])}]" for i in range(0, len(cells), n))])
    return before, rows, after


def without_prompts(text: str) -> str:
    """Each line without its prompts and quotation signs."""
    continued = r"|\.\.\.(?: |$)" if ">>>" in text else ""
    return re.sub(rf"(?im)^(?:{_PROMPT}{continued}){{1,40}}+", "", text)


def split_session(text: str, unquoted: str) -> tuple[str, str]:
    """The commands of a pasted terminal and its output, each with blank lines where the other has the content.

    A line without a prompt is output, unless it continues a command or looks like one.
    """
    commands, output, depth = [], [], 0
    for raw, line in zip(text.split("\n"), unquoted.split("\n"), strict=True):
        typed = raw != line or depth > 0 or re.match(_COMMAND, line, re.IGNORECASE)
        commands.append(line if typed else "")
        output.append("" if typed else line)
        depth = max(0, depth + sum(map(commands[-1].count, "([{")) - sum(map(commands[-1].count, ")]}")))
    return "\n".join(commands), "\n".join(output)


def without_tags(text: str) -> str:
    """The text of a web page, with single spaces."""
    text = re.sub(r"</?[A-Za-z][^<>]*+>", lambda tag: "\n" * tag[0].count("\n") or " ", text)
    text = html.unescape(re.sub(r"&#\d{9,}", "", text))
    return "\n".join(" ".join(line.split()) for line in text.split("\n"))


def without_latex(text: str) -> str:
    if not re.search(r"\\[a-z]{2}|\\\\|\$(?!\.1)", text):
        return text
    for pattern, replacement in _LATEX.items():
        text = re.sub(pattern, replacement, text)
    return text
