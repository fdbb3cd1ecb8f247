"""Print the API reference. scripts/api-reference runs this on Doxygen's XML.

Doxygen says which declarations are public and where they are. Their text and comments are then
taken from the headers, since Doxygen would reflow both.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

FOLDERS = """interval model rewrite eval linear contract search sets distance optimize decide
strategy io""".split()

INTRODUCTION = """# API reference

Every public name, header by header; all are in namespace `enclos`. A name in `detail` is no promise, even where a
declaration mentions it. [Library](library.md) gives the overview, and [Intervals](intervals.md) the members of `Interval`.
Where `I` is no template parameter, it is the interval type of the policy inside.

`scripts/api-reference` generates this page from the headers. Edit their comments, not the page.
"""


@dataclass(order=True)
class Entry:
    line: int
    text: list[str]


def first_line(lines: list[str], line: int) -> int:
    """Where the declaration whose name is on this line starts, its comment included."""
    while leads_up(lines[line - 1]):
        line -= 1
    return line


def leads_up(line: str) -> bool:
    """Whether this line belongs to the declaration below it."""
    ends_another = re.search(r"^\s*$|[;{}](\s*//.*)?$|^\s*(#|public:)", line)
    return not ends_another or is_comment(line) or line.lstrip().startswith("requires")


def is_comment(line: str) -> bool:
    return line.lstrip().startswith("//")


def declaration(lines: list[str], line: int, keep_braces: bool) -> list[str]:
    """Up to its semicolon. Unless `keep_braces`, up to its body or its member initialisers."""
    head = lines[first_line(lines, line) : line]
    rest = "\n".join(lines[line:])
    is_class = re.search(r"(^|\)) *(class|struct) ", lines[line])
    depth = 0
    for token in re.finditer(r"//.*|\"[^\"\n]*\"|\s:\s|[(){};]", rest):
        mark = token.group().strip()
        if depth == 0 and mark == ";":
            return head + rest[: rest.index("\n", token.start())].split("\n")
        if depth == 0 and not keep_braces and (mark == "{" or mark == ":" and not is_class):
            return head + (rest[: token.start()].rstrip() + (" {" if is_class else ";")).split("\n")
        depth += (mark in ("(", "{")) - (mark in (")", "}"))
    raise ValueError(f"this declaration has no end: {lines[line]}")


def plain(text: list[str]) -> list[str]:
    """Without attributes, or what says when it is compiled. Parameters that were aligned stay so."""
    lines = []
    shift = 0
    for line in text:
        if re.fullmatch(r"template <detail::OnDemand (V )?= void>", line.strip()):
            continue
        short = re.sub(r"\[\[[\w:]+\]\] |^inline |ENCLOS_(NO)?INLINE ", "", line)
        lines.append(short.removeprefix(" " * shift) if short.startswith(" " * (shift + 12)) else short)
        shift = shift or len(line) - len(short)
    return lines


class Reference:
    def __init__(self, xml: Path) -> None:
        self.xml = xml
        self.headers: dict[Path, list[Entry]] = defaultdict(list)
        for header, entry in self.contents(self.compound("namespaceenclos")):
            self.headers[header].append(entry)

    def compound(self, refid: str) -> Element:
        return ElementTree.parse(self.xml / f"{refid}.xml").getroot()[0]

    def concepts(self) -> list[Element]:
        """Doxygen lists them in its index, and not in their namespace."""
        return ElementTree.parse(self.xml / "index.xml").findall("compound[@kind='concept']")

    def contents(self, scope: Element) -> Iterator[tuple[Path, Entry]]:
        """The public declarations of a namespace or class."""
        links = [link for link in scope.iter("innerclass") if link.get("prot") == "public"]
        if scope.get("kind") == "namespace":
            links += self.concepts()
        inner = [self.compound(link.attrib["refid"]) for link in links]
        members = [member for member in scope.iter("memberdef") if member.get("prot") == "public"]
        for item in inner + members:
            if (item.findtext("type") or "").endswith("class"):
                continue
            place = next(child.attrib for child in item if child.tag == "location")
            header, line = Path(place["file"]), int(place["line"]) - 1
            lines = header.read_text().split("\n")
            kind = item.attrib["kind"]
            text = plain(declaration(lines, line, kind in ("concept", "enum", "typedef", "variable")))
            if "/// Not for users" in text[0]:
                continue
            if kind in ("class", "struct") and text[-1].endswith("{"):
                text += ["public:"] if kind == "class" else []
                text += joined([entry for _, entry in self.contents(item)], spaced=False)
                text.append(re.sub(r"\S.*", "};", lines[line]))
            yield header, Entry(line, text)

    def markdown(self) -> Iterator[str]:
        yield INTRODUCTION
        yield " · ".join(f"[{folder}](#{folder})" for folder in FOLDERS if self.in_folder(folder))
        for folder in ["enclos", *FOLDERS]:
            if self.in_folder(folder):
                yield f"\n## {folder}"
            for header in self.in_folder(folder):
                summary = takewhile(is_comment, header.read_text().split("\n"))
                yield f"\n### `<{header.relative_to('include')}>`\n"
                yield from (re.sub(r"([*<])", r"\\\1", line[3:]) if "`" not in line else line[3:] for line in summary)
                yield "\n```cpp"
                yield from joined(self.headers[header], spaced=True)
                yield "```"

    def in_folder(self, folder: str) -> list[Path]:
        return sorted(header for header in self.headers if header.parent.name == folder)


def joined(entries: list[Entry], spaced: bool) -> list[str]:
    """In the order of the header. If `spaced`, an entry of several lines stands apart."""
    lines: list[str] = []
    was_long = False
    for entry in sorted(entries):
        is_long = len(entry.text) > 1
        if lines and spaced and (is_long or was_long):
            lines.append("")
        lines += entry.text
        was_long = is_long
    return lines


def main() -> None:
    print("\n".join(Reference(Path(sys.argv[1])).markdown()))


if __name__ == "__main__":
    main()
