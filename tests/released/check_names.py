"""Every header in a release's api.list must exist, and today's reference must list its names there."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def missing(release):
    reference = (ROOT / "docs" / "api.md").read_text()
    sections = dict(re.findall(r"### `<(.*?)>`.*?```cpp\n(.*?)```", reference, re.DOTALL))
    for line in (release / "api.list").read_text().splitlines():
        header, *names = line.split()
        if not (ROOT / "include" / header).is_file():
            yield f"<{header}> is gone"
        words = set(re.findall(r"\w+", re.sub(r"//.*", "", sections.get(header, ""))))
        yield from (f"<{header}> lacks {name}" for name in names if name not in words)


if __name__ == "__main__":
    sys.exit("\n".join(missing(Path(sys.argv[1]))) or None)
