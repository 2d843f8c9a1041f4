"""Mutated files for each reader, which must be read or refused, quickly and in little memory.

python tests/fuzzing.py READERS SECONDS [SEED]

READERS is one name or several with commas, which take turns. SECONDS are those of the processor.
"""

import importlib.util
import io
import itertools
import random
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
from functools import cache
from pathlib import Path

import numpy as np

from notations import DECORATIONS, stabilizer_texts, texts
from qthunt import InputError
from qthunt.catalogue.table_updates import read_sheet
from qthunt.formats.groups import read_group
from qthunt.formats.reading import read_source
from qthunt.formats.stabilizers.reading import READINGS, read_stabilizers

MEMORY, SECONDS_EACH = 3 << 30, 20
LONGEST = 1_000_000  # characters; repeats of repeats would fill the memory before any reader is tried
# For each reader, the notations and the module of tests that give its first files.
READERS = {
    "printed": ("spaces|csv|digits|named rows|printed|checks|latex|Q-Extension", "formats/test_printed"),
    "scripts": ("magma.*|gap|sage.*|galois|matlab", "formats/test_script_files"),
    "searches": ("", "formats/test_passing_over"),
    "keyed": ("keys.*", "formats/test_keyed"),
    "pages": ("page.*", "formats/test_codetables"),
    "json": ("json.*|construction", None),
    "sparse": ("market|alist", "formats/test_arrays"),
    "npy": ("", None),
    "stabilizers": ("", "formats/test_stabilizers"),
    "groups": ("", "formats/test_groups"),
    "tables": ("", "catalogue/test_table_updates"),
}
NUMBERS = ["0", "1", "-1", "2", "9", "13", "4096", "4097", "99999", "1e9", "0.5", "null", "9" * 30, "9" * 5000]
ODD = [*NUMBERS, *"xw^*.\\\"',;:=#%()[]{}<>|!& \n\t\0\u00b2\u0663\u03b1\u2028\x1b", "..", ":=", "[]", "[[]]"]


def _texts_of_tests(name):
    spec = importlib.util.spec_from_file_location("cases", Path(__file__).parent / "search" / f"{name}.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    found = list(getattr(module, "FORMS", {}).values())
    for mark in (mark for test in vars(module).values() for mark in getattr(test, "pytestmark", ())):
        for case in mark.args[1] if mark.name == "parametrize" else ():
            found.append(
                module.page(*case) if mark.args[0] == "steps" else case[0] if isinstance(case, tuple) else case
            )
    return [text for text in found if isinstance(text, str) and 12 < len(text) < 20_000]


@cache
def first_files(reader):
    notations, tests = READERS[reader]
    found = [text for seed in range(12) for name, text in texts(seed)[1].items() if re.fullmatch(notations, name)]
    for kind in "u1", "<i8", ">f4", "?":
        np.save(stream := io.BytesIO(), np.eye(3, 6, dtype=kind))
        found += [stream.getvalue().decode("latin-1")] * (reader == "npy")
    if reader == "stabilizers":
        found += [text for seed in range(3) for text in stabilizer_texts(seed, 5 + seed)[1].values()]
    folder = Path(__file__).parent / "fixtures" / ("quantum-inputs" if reader == "stabilizers" else "inputs")
    suffixes = {"json": ".json", "sparse": ".mtx", "searches": ".py .sage .m", "stabilizers": ".txt .mtx .json"}
    found += [path.read_text() for path in sorted(folder.iterdir()) if path.suffix in suffixes.get(reader, "").split()]
    return found + (_texts_of_tests(tests) if tests else [])


def mutated(rng, files):
    parts = re.findall(r"(?s)\w+|.", rng.choice(files))
    for _ in range(rng.choice([1, 1, 1, 2, 3, 8])):
        other = re.findall(r"(?s)\w+|.", rng.choice(files))
        i, j, size = rng.randrange(len(parts) + 1), rng.randrange(len(other)), rng.choice([1, 1, 1, 2, 5, 20])
        times = rng.choice([2, 3, 50] * 20 + [3000, 30_000]) if len(parts) < 5000 else 1
        words = [word for word in other if word.isalnum()]
        at_word = next((at for at in range(i, len(parts)) if parts[at].isalnum()), i)
        match rng.randrange(7):
            case 0:
                del parts[i : i + size]
            case 1:
                parts[i : i + rng.randrange(2)] = [rng.choice(ODD) * rng.choice([1, 1, times])]
            case 2:
                parts[i : i + size * rng.randrange(2)] = other[j : j + size]
            case 3:
                parts[i : i + size] *= times
            case 4:
                parts[i:] = other[j:] * rng.randrange(2)
            case _:
                parts[at_word : at_word + 1] = [rng.choice(rng.choice([words or ODD, NUMBERS]))]
    text = "".join(itertools.islice(itertools.chain.from_iterable(parts), LONGEST))
    return rng.choice([str] * 20 + list(DECORATIONS.values()))(text)[:LONGEST]


def tries(reader, seed, path):
    """Writes and reads one file after another. Gives whether each was read, and raises any error but a refusal."""
    rng, files = random.Random(seed), first_files(reader)
    while True:
        path.write_bytes((text := mutated(rng, files)).encode("latin-1" if reader == "npy" else "utf-8", "replace"))
        names_field = re.search(r"GF\(|q\W+\d|F\}_|\? ", text) and rng.random() < 0.95
        q = None if names_field else rng.choice([2, 4, 5, 5, 5, 5, 9])
        try:
            if reader == "tables":
                read_sheet(path, 7)
            elif reader == "groups":
                read_group(path, q or 3)
            elif reader == "stabilizers":
                read_stabilizers(path, rng.choice([None] * 30 + list(READINGS)))
            else:
                read_source(path, q, None, rng.random() < 0.05, rng.choice([None] * 20 + ["G", "M", "matrix"]))
        except InputError:
            yield False
        else:
            yield True


def _stalled(*_):
    raise RuntimeError(f"a file took more than {SECONDS_EACH} s of processor time")


def main(readers, seconds, seed="0"):
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGPROF, _stalled)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    folder, end = Path(tempfile.mkdtemp(prefix="fuzz-")), time.process_time() + float(seconds)
    count = read = faults = slowest = 0
    for restart in itertools.takewhile(lambda _: time.process_time() < end, itertools.count()):
        attempts = itertools.cycle([tries(each, f"{seed} {restart}", folder / "file") for each in readers.split(",")])
        try:
            while time.process_time() < end:
                signal.setitimer(signal.ITIMER_PROF, SECONDS_EACH)
                count, started = count + 1, time.process_time()
                read += next(next(attempts))
                if (took := time.process_time() - started) > slowest and count > len(READERS):
                    slowest = took
                    (folder / "file").replace(folder / "slowest")
        except KeyboardInterrupt:
            break
        except Exception:
            faults += 1
            print((folder / "file").rename(folder / f"fault-{faults}"), traceback.format_exc(-3)[-900:], flush=True)
    signal.setitimer(signal.ITIMER_PROF, 0)
    print(
        f"{readers}: {count} files, {read} read, {faults} faults, {time.process_time():.0f} s of processor time;",
        end=" ",
    )
    print(f"the slowest took {slowest:.1f} s and is in {folder}")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
