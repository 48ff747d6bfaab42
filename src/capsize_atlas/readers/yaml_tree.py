"""YAML as plain values with their lines, and without YAML's guesses about what a word means.

`no`, `007`, `1.10`, `12:30` and `2008-09-01` stay as they were typed. The setting that receives a
word decides whether it is a name, a number, a date or a truth value.
"""

import gc
import re
from dataclasses import dataclass, field

import yaml

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits

Keys = tuple[str | int, ...]

_LONG = 2**16  # characters
_NULL = "tag:yaml.org,2002:null"
_MERGE = "tag:yaml.org,2002:merge"
_HINTS = [  # a pattern in the line that YAML stumbled on, and what to do about it
    (r"^ *\t|:\t", "Use spaces: YAML allows no tabs here."),
    (r'"[^"]*\\', "Write paths with /, as a backslash in double quotes begins an escape."),
    (r"[\[:,-] *\*|\S\{\w+\}|\{\w+\}", "Put a pattern with { } or a leading * in quotes."),
    (r": [^{\[]*: ", "Put text that holds a colon in quotes."),
    (r"", "Check the indentation, brackets and quotes here and on the line above."),
]


@dataclass
class Tree:
    """A YAML document."""

    file: str
    value: object = None
    lines: dict[Keys, int] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)  # repeated keys
    elsewhere: dict[Keys, tuple[str, int | None]] = field(default_factory=dict)  # of overrides

    def place(self, keys: Keys) -> tuple[str, int | None]:
        """The file and line of a key."""
        known = (keys[:depth] for depth in range(len(keys), 0, -1))
        laid = (self.elsewhere[part] for part in known if part in self.elsewhere)
        return next(laid, (self.file, self.line(keys)))

    def line(self, keys: Keys) -> int | None:
        """The line of a key, or of the nearest one above it that is written."""
        known = (keys[:depth] for depth in range(len(keys), -1, -1))
        return next((self.lines[part] for part in known if part in self.lines), None)


def parse_yaml(text: str, file: str) -> Tree:
    tree = Tree(file)
    collecting = gc.isenabled()
    gc.disable()  # which would go through every node again and again
    try:
        if (root := _compose(text, file)) is not None:
            tree.lines[()] = root.start_mark.line + 1
            tree.value = _Builder(tree).build(root, ())
    except yaml.MarkedYAMLError as error:
        raise InputError(_syntax_problem(error, text, file)) from None
    except yaml.reader.ReaderError as error:
        sign = chr(error.character)
        line = text.count("\n", 0, text.find(sign)) + 1
        cause = f"it holds the control character {sign!r}."
        raise InputError(Problem(file, line, cause, "Remove it.")) from None
    except RecursionError:
        raise InputError(Problem(file, None, _TOO_DEEP)) from None
    finally:
        if collecting:
            gc.enable()
    return tree


def _compose(text: str, file: str) -> yaml.Node | None:
    """PyYAML's own parser words its errors best. libyaml's is ten times as fast."""
    if len(text) < _LONG or not yaml.__with_libyaml__:
        return yaml.compose(text, yaml.SafeLoader)
    depth = count = 0  # found first, as libyaml's composer would overflow the stack
    for event in yaml.parse(text, yaml.CSafeLoader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        count += isinstance(event, yaml.NodeEvent)
        if depth > limits.CONFIG_DEPTH + 1 or count > limits.CONFIG_VALUES:
            cause = _TOO_MANY if count > limits.CONFIG_VALUES else _TOO_DEEP
            line = event.start_mark.line + 1 if event.start_mark else None
            raise InputError(Problem(file, line, cause))
    return yaml.compose(text, yaml.CSafeLoader)


_TOO_MANY = f"it has more than {limits.CONFIG_VALUES:,} values, the limit."
_TOO_DEEP = f"it is nested more than {limits.CONFIG_DEPTH} deep, which is the limit."


@dataclass
class _Builder:
    tree: Tree
    count: int = 0

    def build(self, node: yaml.Node, keys: Keys) -> object:
        self._count(node, len(keys))
        if isinstance(node, yaml.MappingNode):
            entries = self._entries(node, keys)
            for name, (key, _) in entries.items():
                self.tree.lines[(*keys, name)] = key.start_mark.line + 1
            return {name: self.build(item, (*keys, name)) for name, (_, item) in entries.items()}
        if isinstance(node, yaml.SequenceNode):
            for index, item in enumerate(node.value):
                self.tree.lines[(*keys, index)] = item.start_mark.line + 1
            return [self.build(item, (*keys, index)) for index, item in enumerate(node.value)]
        if node.tag == _NULL:
            return None
        text = self._text(node)
        return text if getattr(node, "style", None) else _number_if_exact(text)

    def _entries(
        self, node: yaml.MappingNode, keys: Keys
    ) -> dict[str, tuple[yaml.Node, yaml.Node]]:
        merged: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        own: dict[str, tuple[yaml.Node, yaml.Node]] = {}
        for key, item in node.value:
            self._count(key, len(keys))
            if key.tag == _MERGE:
                for other in item.value if isinstance(item, yaml.SequenceNode) else [item]:
                    if not isinstance(other, yaml.MappingNode):
                        raise self._error(key, "<< must be followed by the alias of a section.")
                    merged = self._entries(other, keys) | merged
                continue
            if (name := self._text(key)) in own:
                cause = (
                    f"{name!r} is given twice; first at line {own[name][0].start_mark.line + 1}."
                )
                line = key.start_mark.line + 1
                self.tree.problems.append(Problem(self.tree.file, line, cause, "Keep one of them."))
            own[name] = key, item
        return merged | own

    def _text(self, node: yaml.Node) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(node, "a name with brackets or braces must be put in quotes.")
        try:  # JSON writes a character beyond U+FFFF as two escapes
            text = str(node.value).encode("utf-16", "surrogatepass").decode("utf-16")
        except UnicodeError:
            raise self._error(node, "an escape here stands for no character.") from None
        if "\0" in text:
            raise self._error(node, "a backslash and 0 stand for a zero byte; write paths with /.")
        return text

    def _count(self, node: yaml.Node, depth: int) -> None:
        self.count += 1
        if depth > limits.CONFIG_DEPTH:
            raise self._error(node, _TOO_DEEP)
        if self.count > limits.CONFIG_VALUES:
            raise self._error(node, _TOO_MANY)

    def _error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(Problem(self.tree.file, node.start_mark.line + 1, cause))


def _number_if_exact(text: str) -> object:
    """A number only if it prints as it was typed, so that a name loses nothing by being one."""
    if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", text):
        return int(text)
    if re.fullmatch(r"-?[0-9]+\.[0-9]+", text) and repr(float(text)) == text:
        return float(text)
    return text


def _syntax_problem(error: yaml.MarkedYAMLError, text: str, file: str) -> Problem:
    lines = text.split("\n")
    mark = error.problem_mark or error.context_mark
    line = min(mark.line if mark else 0, len(lines) - 1)
    context = error.context or ""
    if error.context_mark and error.context_mark.line != line:
        context += f" that begins at line {error.context_mark.line + 1}"
    cause = f"this is not valid YAML: {', '.join(filter(None, [context, error.problem]))}."
    remedy = next(hint for pattern, hint in _HINTS if re.search(pattern, lines[line]))
    return Problem(file, line + 1, cause, remedy)
