"""XML as a tree whose elements know their lines. No entity is expanded, and nothing is fetched."""

import codecs
import io
import re
from dataclasses import dataclass, field
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException
from defusedxml.expatreader import create_parser

from capsize_atlas.core.problems import InputError, Problem
from capsize_atlas.readers import limits
from capsize_atlas.readers.text import decode, unicode_encoding

_DECLARATION = re.compile(r"\s*<\?xml\s[^>]{0,200}\?>")
_ENCODING = re.compile(rb"""encoding\s*=\s*["']([\w-]+)""")


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace, in which the versions of a format differ
    line: int
    attributes: dict[str, str]
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    def all(self, *path: str) -> list["Element"]:
        """The elements at this very path, so that none inside an extension is taken for one."""
        found = [self]
        for tag in path:
            found = [child for each in found for child in each.children if child.tag == tag]
        return found

    def text(self, tag: str) -> str:
        return "".join(piece for each in self.all(tag)[:1] for piece in each.pieces).strip()

    def attribute(self, *path: str) -> str | None:
        """The last of `path` is its name, in the first element at the rest."""
        return next((each.attributes.get(path[-1]) for each in self.all(*path[:-1])), None)


def is_xml(data: bytes) -> bool:
    start = data[:4000].decode(unicode_encoding(data) or "utf-8", "ignore")
    return start.replace("\ufeff", "").lstrip().startswith("<")


def parse_xml(data: bytes, name: str) -> Element:
    """An editor may save it in another encoding than it declares, so the bytes decide."""
    text = decode(data, name, _declared(data))
    if declared := _DECLARATION.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    builder, parser = _Builder(name), create_parser(forbid_dtd=True)
    parser.setContentHandler(builder)
    try:
        parser.parse(io.BytesIO(text.encode()))
    except DefusedXmlException:
        cause = "it has a DOCTYPE, which may declare entities. They are not expanded."
        remedy = "A route needs none. Export it again, or remove the DOCTYPE."
        raise InputError(Problem(name, builder.line, cause, remedy)) from None
    except SAXParseException as error:
        place = f"at column {(error.getColumnNumber() or 0) + 1}"
        cause = f"the XML is broken or cut short {place}: {error.getMessage()}."
        raise InputError(Problem(name, error.getLineNumber(), cause, "Export it again.")) from None
    return builder.open[0].children[0]


def _declared(data: bytes) -> str | None:
    """The code page that it declares. Unicode is recognised without that."""
    try:
        found = _ENCODING.search(data[:200])
        encoding = codecs.lookup(found[1].decode()).name if found else "utf"
        return None if encoding.startswith("utf") or b"<".decode(encoding) != "<" else encoding
    except (LookupError, ValueError):
        return None


class _Builder(ContentHandler):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.count, self.open = name, 0, [Element("", 0, {})]
        self.prefix, self.locator = "", Locator()

    @property
    def line(self) -> int:
        return self.locator.getLineNumber() or 1

    def setDocumentLocator(self, locator: Locator) -> None:
        self.locator = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:
        self.count += 1
        if self.count > limits.ROUTE_ELEMENTS:
            cause = f"it has more than {limits.ROUTE_ELEMENTS:,} elements, the limit for a route."
            raise InputError(Problem(self.name, self.line, cause, "Export the one route."))
        if self.count == 1:  # an element with any other prefix is an extension's
            self.prefix = name[: name.rfind(":") + 1]
        element = Element(name.removeprefix(self.prefix), self.line, dict(attrs.items()))
        self.open[-1].children.append(element)
        self.open.append(element)

    def endElement(self, name: str) -> None:
        self.open.pop()

    def characters(self, content: str) -> None:
        if not content.isspace() or self.open[-1].pieces:
            self.open[-1].pieces.append(content)
