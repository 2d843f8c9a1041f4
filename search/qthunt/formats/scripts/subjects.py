"""Which code a script is about: one that it measures, one that it ends with, or else its matrix."""

import re
from collections.abc import Iterable
from dataclasses import replace

from qthunt.formats.expressions import MOST_WORK
from qthunt.formats.matrices.printed import refuse_hidden_rows
from qthunt.formats.remarks import Remark, Remarks
from qthunt.formats.scripts.context import Context
from qthunt.formats.scripts.interpreter import Binding, Interpreter
from qthunt.formats.scripts.scanning import language_of
from qthunt.formats.scripts.statements import StatementParser
from qthunt.formats.scripts.values import Array, as_array, joined
from qthunt.formats.source import MOST_CODES, NO_MATRIX, Source, UnfollowedError, check_limit, same_code
from qthunt.formats.text import at_line, named_fields, stated_parameters, wordy_lines
from qthunt.formats.titles import is_check_name, is_generator_name, source_of_matrix
from qthunt.notation import CONSTRUCTION_BEGINS, CONSTRUCTION_ENDS
from qthunt_engine.codes.linear import LinearCode
from qthunt_engine.fields import field

WORK_FOR_A_CHARACTER = 2000  # of the text, beyond MOST_WORK


def _ancestors(bindings: Iterable[Binding]) -> set[Binding]:
    found, waiting = set[Binding](), [parent for binding in bindings for parent in binding.parents]
    while waiting:
        if (binding := waiting.pop()) not in found:
            found.add(binding)
            waiting += binding.parents
    return found


class _Script:
    def __init__(self, text: str, q: int | None) -> None:
        lines = wordy_lines(text)
        language, self.given = language_of(lines), q
        numpy = language == "python" and bool(re.search(r"\b(?:np|numpy|galois)\b|\barray\(|order=", "\n".join(lines)))
        self.context = Context(MOST_WORK + WORK_FOR_A_CHARACTER * len(text), language, numpy, named_fields(text, q), q)
        parser = StatementParser(text, language)
        interpreter = Interpreter(parser, self.context)
        statements = parser.script()
        self.context.functions = parser.functions
        interpreter.run_script(statements)
        self.lines = text.split("\n")
        self.passed = {*interpreter.passed, *(each.line for each in parser.functions.values())}
        self.silent = {each.line: each.kind == "assign" and language in ("magma", "python") for each in statements}
        self.history = interpreter.history
        self.prose, self.comments = parser.prose, list(parser.comments.values())
        self.remarks = Remarks(sorted([*self.prose, *self.comments], key=lambda remark: remark.line))
        self.arrays: dict[Binding, Array] = {}
        self.broken, self.stacked = dict[Binding, ValueError](), list[Binding]()
        for binding in self.history:
            self._classify(binding)

    def _classify(self, binding: Binding) -> None:
        if isinstance(binding.value, Array | list):
            self.context.spend(len(binding.value) * 200 if isinstance(binding.value, list) else 0)
            try:
                if (array := as_array(binding.value)).data.ndim and array.data.size:
                    self.arrays[binding] = array
            except ValueError as error:
                nested = isinstance(binding.value, list) and any(isinstance(each, list) for each in binding.value)
                if nested or not isinstance(error, UnfollowedError):
                    self.broken[binding] = error

    def strays(self, output: str) -> list[Remark]:
        """Prose, and the lines without a prompt that no command can have printed."""
        found, silent = list(self.prose), True
        for number, line in enumerate(output.split("\n"), 1):
            silent = self.silent.get(number, silent)
            found += [Remark(number, line.strip())] * (silent and not re.match(r"(?i)magma v|\W*sagemath|\s*$", line))
        return found

    def passed_over(self, subjects: list[Binding], output: str) -> list[str]:
        """Prose, comments, the statements that were not followed, and the values that nothing uses."""
        used = {each.line for each in {*subjects, *self.stacked, *_ancestors(self.history)}}
        unused = {each.line for each in self.history if each.name and not each.kind and each.line not in used}
        statements = [Remark(line, self.lines[line - 1][:2000]) for line in self.passed | unused]
        remarks = [*self.strays(output), *self.comments, *statements]
        return Remarks(sorted(remarks, key=lambda each: each.line)).passed_over()

    def subjects(self) -> list[Binding]:
        """Whatever is measured, and the codes and matrices that nothing else was made from."""
        built = [each for each in self.history if isinstance(each.value, LinearCode) or each.measured]
        used, derived = _ancestors(built), set(built)
        for binding in self.history:
            if derived.intersection(binding.parents):
                derived.add(binding)
        taken = used | derived
        matrices = [each for each, array in self.arrays.items() if array.data.ndim == 2 and each not in taken]
        steps = _ancestors(each for each in matrices if each.name)
        for binding, error in self.broken.items():
            if binding.measured or binding not in used | steps:
                raise ValueError(f"line {binding.line}: {error}")
        latest = {each.name: each for each in matrices}
        named = [each for each in matrices if is_generator_name(each.name) and latest[each.name] is each]
        ends = [*named, *(each for each in matrices if each not in steps)]
        found = {*ends, *(each for each in built if each.measured or each not in used)}
        read = _ancestors(self.history)
        vectors = [each for each, array in self.arrays.items() if array.data.ndim == 1 and each not in taken]
        if not found and vectors:
            parts = _ancestors(vectors)
            return [self._stacked([each for each in vectors if each not in parts])]
        widths = {each.value.n for each in found if isinstance(each.value, LinearCode)}
        widths |= {self.arrays[each].rows.shape[1] for each in found if each in self.arrays}
        for each in vectors:
            if each not in read and not each.parents and len(self.arrays[each].data) in widths:
                raise UnfollowedError(f"line {each.line}: this row is no part of the matrix, and is used nowhere")
        return [each for each in self.history if each in found]

    def _stacked(self, rows: list[Binding]) -> Binding:
        """A script that defines nothing but rows."""
        with at_line(rows[-1].line):
            for row in rows:
                if re.search(r"(?i)^f\d*$|pol|coef|^c(?:ol)", row.name) or (len(rows) == 1 and row.name in ("g", "h")):
                    raise ValueError(f"{row.name[:40]} may be a polynomial or a column, but no code is built of it")
            whole = Binding(rows[0].name, joined([self.arrays[row] for row in rows], 0), rows[0].line)
        self.stacked = rows
        self.arrays[whole] = whole.value
        return whole

    def code_of(self, binding: Binding) -> LinearCode:
        with at_line(binding.line):
            if not isinstance(binding.value, LinearCode) and binding not in self.arrays:
                raise ValueError("this is not a matrix")
            if isinstance(code := binding.value, LinearCode):
                self.context.spend_on(code)
            else:
                self.context.spend_on(array := self.context.in_field(self.arrays[binding]))
                if not self.arrays[binding].q and (others := self.context.named_fields - {array.q}):
                    raise ValueError(f"the file names GF({min(others)}), but q = {array.q} was taken; choose with -q")
                size = self.given or max(self.context.named_fields, default=array.q)
                inside = self.context.language == "gap" and size in (4, 8, 9) and field(size).p == array.q
                code = (array.over(size) if inside else array).code()  # GAP writes 0 and 1 in the prime field
            if self.given not in (None, code.q):
                raise ValueError(f"the file is over GF({code.q}), but q = {self.given} was given")
        return code

    def matrix_source(self, binding: Binding, rows: LinearCode, parity_check: bool) -> Source:
        """A matrix goes by its first name and by the remarks. Below one that is searched, they speak of the search."""
        searched = binding.kind is not None
        first = binding = binding.parents[0] if searched else binding
        remarks = Remarks(each for each in self.remarks.all if not searched or each.line <= binding.line)
        for each in sorted(_ancestors([binding]) & set(self.arrays), key=lambda each: -each.line)[:20]:
            array = self.arrays[each]
            same = array.data.shape == self.arrays[binding].data.shape and array.q in (0, rows.q)
            first = each if same and not is_generator_name(binding.name) else first
        start = max((each.line for each in self.arrays if each.line < first.line), default=0)
        above = Remarks(remark for remark in remarks.all if start < remark.line <= binding.line)
        below = Remarks(remark for remark in remarks.all if remark.line > binding.line)
        derived = bool(_ancestors([first]) & set(self.arrays))
        if not derived:
            remarks.refuse_changes()
        if not self.arrays[binding].q and self.remarks.parser(rows.q).labels != list(range(rows.q)):
            raise ValueError(f"line {binding.line}: a comment gives a modulus that the script does not use")
        height = len(self.arrays[binding].rows)
        name = binding.name if is_check_name(binding.name) else first.name
        return source_of_matrix(rows, height, binding.line, name, (above, below), parity_check, derived)


def _without_checked_construction(text: str, q: int | None) -> _Script | None:
    """qthunt's own scripts build a code B, only to compare it with the matrix that follows. That part is reported."""
    before, _, rest = text.partition(f"{CONSTRUCTION_BEGINS}\n")
    part, end, after = rest.partition(f"{CONSTRUCTION_ENDS}\n")
    # The part may set GUAVA's lowerBoundMinimumDistance, but must measure nothing.
    if not end or re.search(r"(?<!Bound)(?i:minimum_?(?:dist|weight)|weight_?(?:dist|enum))|\b[FwCG] ?:?=", part):
        return None
    first, count = before.count("\n") + 2, part.count("\n")
    script = _Script(before + "\n" * (count + 2) + after, q)
    script.lines = text.split("\n")
    script.passed |= set(range(first, first + count))
    return script


def read_script(text: str, q: int | None, parity_check: bool, output: str = "") -> list[Source]:
    """`output` is the rest of a pasted terminal or mail."""
    try:
        script = _Script(text, q)
        subjects = script.subjects()
    except UnfollowedError:
        if not (without := _without_checked_construction(text, q)):
            raise
        script, subjects = without, without.subjects()
    Remarks([*script.prose, *(Remark(i, line) for i, line in enumerate(output.split("\n"), 1))]).refuse_changes()
    check_limit(len(subjects), MOST_CODES, "codes")
    if not subjects:
        raise UnfollowedError("the script builds no matrix and no code")
    codes = [(binding, script.code_of(binding)) for binding in subjects]
    codes = [(binding, code) for binding, code in codes if code.k or binding.measured] or codes[-1:]
    refuse_hidden_rows(script.strays(output), min(code.n for _, code in codes), codes[0][1].q)
    sources, measured, ignored = list[Source](), list[Source](), script.passed_over(subjects, output)
    for binding, code in sorted(codes, key=lambda pair: is_check_name(pair[0].name)):
        script.context.spend(len(sources) * code.n * code.n)
        if isinstance(binding.value, LinearCode):
            if parity_check and not script.context.takes_checks:
                raise ValueError(NO_MATRIX)
            source = Source.of(code, "code that a script builds")
        elif is_check_name(binding.name) and any(same_code(code.dual(), each.code) for each in sources):
            continue
        else:
            source = script.matrix_source(binding, code, parity_check)
        if known := next((each for each in sources if same_code(source.code, each.code)), None):
            known.code = replace(source.code, shift=known.code.shift or source.code.shift)
        else:
            source.notes += dict.fromkeys(script.context.notes)
            source.ignored = ignored
            sources.append(source)
        measured += [known or source] * binding.measured
    if len(sources) == 1 or len(set(map(id, measured))) == 1:
        main = (measured or sources)[0]
        main.n, main.k, main.d = stated_parameters(f"{script.remarks.text}\n{output}")
    return sources
