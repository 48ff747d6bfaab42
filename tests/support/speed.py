"""Which tests are slow, judged from their code, so that `make quick` needs no list."""

import functools
import inspect
from pathlib import Path

TESTS = Path(__file__).parents[1]
# Every build, command and browser is started through one of these names.
STARTS_A_PROCESS = {"subprocess", "multiprocessing", "ProcessPoolExecutor", "sync_playwright"}
SLOW_FIXTURES = {"shared"}  # real files, which are large


def is_slow(item):
    """Whether the test starts a process, reads the reference data, or is a property test."""
    if getattr(item.function, "is_hypothesis_test", False):
        return True
    fixtures = item._fixtureinfo.name2fixturedefs  # pytest has no public way to their functions
    functions = [item.function, *(each.func for named in fixtures.values() for each in named)]
    return bool(SLOW_FIXTURES & fixtures.keys()) or any(map(starts_a_process, functions))


@functools.cache
def starts_a_process(function):
    """Follows the names that a function uses, through the helpers under tests/."""
    pending, seen = [function], set()
    while pending:
        current = inspect.unwrap(pending.pop())
        if current in seen or not (inspect.isfunction(current) and _is_test_code(current)):
            continue
        seen.add(current)
        names = _names_in(current.__code__)
        if names & STARTS_A_PROCESS:
            return True
        for used in (current.__globals__.get(name) for name in names):
            if inspect.isclass(used) and _is_test_code(used):
                pending += filter(inspect.isfunction, vars(used).values())
            elif inspect.ismodule(used) and _is_test_code(used):
                pending += filter(callable, map(vars(used).get, names))
            elif callable(used):
                pending.append(used)
    return False


def _names_in(code):
    return set(code.co_names).union(*map(_names_in, filter(inspect.iscode, code.co_consts)))


def _is_test_code(thing):
    try:
        return Path(inspect.getfile(thing)).is_relative_to(TESTS)
    except (TypeError, OSError):  # built in
        return False
