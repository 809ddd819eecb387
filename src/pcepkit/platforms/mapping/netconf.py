"""A platform whose native configuration is XML, carried by NETCONF. lxml is imported late: a lint never needs it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from pcepkit import documents
from pcepkit.errors import InputError, PcepkitError, UsageError
from pcepkit.platforms.mapping.paths import (
    POSITION,
    Native,
    NativePath,
    Step,
    ancestors,
    free_step,
    is_within,
    names_of,
    pattern,
    show,
)
from pcepkit.platforms.mapping.platform import MappedPlatform
from pcepkit.platforms.mapping.sessions import Record
from pcepkit.platforms.mapping.values import canonical_address

if TYPE_CHECKING:
    from lxml.etree import _Element as Element

_NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0"
_HOW_TO_GET_XML = "give the reply to a NETCONF <get-config>, or read the router with state: gathered"
_WRAPPERS = {"rpc", "rpc-reply", "edit-config", "config", "data"}
_DECLARATION_OR_FRAMING = r"\A\s*<\?xml\s[^>]*\?>|\]\]>\]\]>\s*\Z"


class NetconfPlatform(MappedPlatform):
    formats = ("xml",)
    channel = "netconf"
    namespaces: ClassVar[Mapping[str, str]]
    """By the path at which each begins; for the state tree, with `state:` before it."""
    other_namespaces: tuple[str, ...] = ()
    """Those in which a router may give the same nodes."""
    identities: ClassVar[Mapping[str, str]] = {}
    """The namespace of the identities in each leaf of this name."""
    attributes: tuple[str, ...] = ()
    """Those that matter. Each is held as a child, `@name`."""
    selections: Sequence[Sequence[str]]
    """What to read, a request for each group. A router may lack the modules of some groups."""
    removal = "remove"

    def load(self, source: str | Iterable[Element]) -> Native:
        native: Native = {}
        for element in self._top_elements(source) if isinstance(source, str) else source:
            self._flatten(element, (), None, native)
        if isinstance(source, str) and native and not any(map(self.ownership.knows, native)):
            tops = " or ".join(dict.fromkeys(f"<{side.shape[0].name}>" for side in self.sides))
            raise InputError(f"this is not {self.name} configuration: it has no {tops} in the vendor's namespace")
        return native

    def _top_elements(self, text: str) -> Iterator[Element]:
        text = re.sub(_DECLARATION_OR_FRAMING, "", text.removeprefix("\ufeff"))
        root = documents.parse_xml(f"<data>{text}</data>")
        for element in root.iter("{*}*"):
            if (element.get(f"{{{_NETCONF}}}operation") or element.get("operation")) in ("delete", "remove"):
                what = f"<{_local_name(element)}> at line {element.sourceline}"
                raise InputError(f"this is an edit that deletes {what}, not a configuration: {_HOW_TO_GET_XML}")
        return _unwrapped(root)

    def _flatten(self, element: Element, parent: NativePath, inherited: str | None, native: Native) -> None:
        namespace, _, name = element.tag.lstrip("{").rpartition("}")
        expected = self.namespaces.get("/".join((*names_of(parent), name)), inherited)
        if namespace not in (expected, "", *self.other_namespaces):
            name, expected = element.tag, namespace
        children = _children(element)
        keys = []
        for key in self.ownership.keys_at((*names_of(parent), name)) or ():
            leaf = next((child for child in children if _local_name(child) == key), None)
            if leaf is not None:
                children.remove(leaf)
                text = self._text(leaf).strip()
                keys.append((key, canonical_address(text) or text if key.endswith("address") else text))
        path = (*parent, Step(name, tuple(keys)))
        if not (children and self.ownership.knows(path)):
            path = free_step(native, parent, path[-1])
        native[path] = "" if children or keys else self._text(element)
        for attribute in self.attributes:
            if (value := element.get(attribute)) is not None:
                native[(*path, Step(f"@{attribute}"))] = value
        for child in children:
            self._flatten(child, path, expected, native)

    def _text(self, element: Element) -> str:
        text = "".join(map(str, element.itertext("{*}*")))
        prefix, _, name = text.strip().rpartition(":")
        if prefix and element.nsmap.get(prefix) == self.identities.get(_local_name(element), ""):
            return name
        return text if text.strip() else ""

    def dump(self, native: Native) -> str:
        from lxml import etree

        return "".join(etree.tostring(each, encoding="unicode", pretty_print=True) for each in self._elements(native))

    def _elements(self, nodes: Mapping[NativePath, str | None], tree: str = "") -> list[Element]:
        """A node whose text is None is marked for removal."""
        from lxml import etree

        made: dict[NativePath, Element] = {}

        def add(parent: Element | None, name: str, namespace: str, text: str | None) -> Element:
            prefixes: dict[Any, str] = {None: namespace}
            if text and ":" not in text and name in self.identities:
                prefixes["id"], text = self.identities[name], f"id:{text}"
            if text is None:
                prefixes["nc"] = _NETCONF
            tag = f"{{{namespace}}}{name}"
            element = (
                etree.Element(tag, nsmap=prefixes) if parent is None else etree.SubElement(parent, tag, nsmap=prefixes)
            )
            element.text = text or None
            if text is None:
                element.set(f"{{{_NETCONF}}}operation", self.removal)
            return element

        for path in _in_document_order(nodes):
            parent, text = made.get(path[:-1]), nodes.get(path, "")
            own, _, name = path[-1].name.lstrip("{").rpartition("}")
            if parent is not None and name.startswith("@"):
                parent.set(name[1:], text or "")
                continue
            inherited = "" if parent is None else etree.QName(parent).namespace
            namespace = own or self.namespaces.get(tree + "/".join(names_of(path)), inherited)
            made[path] = add(parent, name, namespace, text)
            for key, value in path[-1].keys:
                if key != POSITION:
                    add(made[path], key, namespace, value)
        return [element for path, element in made.items() if len(path) == 1]

    def _filter(self, paths: Iterable[str], tree: str = "") -> list[Element]:
        return self._elements({pattern(path): "" for path in paths}, tree)

    def read(self, device: Any, source: str = "running") -> Native:
        replies = [_fetch(device, self._filter(selection), source) for selection in self.selections]
        if all(reply is None for reply in replies):
            raise UsageError(f"the device does not know the YANG modules of {self.name}: is pcep_platform right?")
        return self.load(element for reply in replies for element in reply or ())

    def edit(self, before: Native, after: Native) -> list[Element]:
        """The children of <config>."""
        nodes: dict[NativePath, str | None] = {}
        for path in self.ownership.differences(before, after):
            if any(ancestor in nodes for ancestor in ancestors(path)):
                continue
            if path in after:
                # A new entry comes with all that is in it: after an undo, that includes unmapped settings.
                inside = [path] if path in before else [each for each in after if is_within(each, path)]
                nodes |= {each: after[each] for each in inside}
            elif path in before:
                nodes[path] = None
        for path, text in nodes.items():
            if text and set(text) == {"*"} and (secret := self.ownership.secret_at(path)) and secret.is_hashed(text):
                raise InputError(f"the key at {show(path)} cannot be put back: the router gave only asterisks for it")
        return self._elements(nodes)

    def records(self, device: Any, path: str) -> Iterator[Record]:
        top, *names = names_of(pattern(path))
        for element in _fetch(device, self._filter([path], "state:"), "state") or ():
            if _local_name(element) == top:
                yield from map(record_of, element.iterfind("/".join(f"{{*}}{name}" for name in names)))


def _fetch(device: Any, selection: list[Element], source: str) -> list[Element] | None:
    """None if the router lacks the module, as IOS XR does without the package for it."""
    try:
        return list(device.fetch(selection, source))
    except PcepkitError as error:
        if getattr(error, "tag", None) not in ("unknown-namespace", "unknown-element"):
            raise
        return None


def _in_document_order(nodes: Iterable[NativePath]) -> list[NativePath]:
    """With their ancestors, parents first, and the entries of each list together."""
    paths = dict.fromkeys(path for node in nodes for path in (*ancestors(node), node))
    lists: dict[tuple[NativePath, str], list[NativePath]] = {}
    for path in paths:
        lists.setdefault((path[:-1], path[-1].name), []).append(path)
    return [path for entries in lists.values() for path in entries]


def record_of(element: Element, prefix: str = "") -> dict[str, list[str]]:
    record: dict[str, list[str]] = {}
    for child in _children(element):
        record.setdefault(prefix + _local_name(child), []).append((child.text or "").strip())
        record |= record_of(child, f"{prefix}{_local_name(child)}/")
    return record


def _unwrapped(element: Element) -> Iterator[Element]:
    name = _local_name(element)
    if name == "rpc-error":
        raise InputError("this is an <rpc-error>, not a configuration")
    if name not in _WRAPPERS:
        yield element
        return
    if any(text and text.strip() for text in (element.text, *(child.tail for child in element))):
        raise InputError(f"this is not XML configuration: {_HOW_TO_GET_XML}")
    inner = [child for child in _children(element) if name != "edit-config" or _local_name(child) == "config"]
    for child in inner:
        yield from _unwrapped(child)


def _children(element: Element) -> list[Element]:
    return [child for child in element if isinstance(child.tag, str)]


def _local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2]
