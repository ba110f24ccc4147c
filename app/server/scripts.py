"""A page's modules as one script. Sent apart, their headers and compression cost 37 KB more.

The usual bundlers need Node, and users have none. So modules keep to two forms: `import { a, b }`
without renaming, and `export` before the declaration of one constant, function or class.
"""

import posixpath
import re
from pathlib import Path

# Comments on lines of their own, mostly types, are a fifth of our scripts' weight.
_COMMENT = re.compile(r"(?m)^ *(?://.*|/\*\*(?:[^*]|\*(?!/))*\*/)\n")
_IMPORT = re.compile(r'(?m)^import (\{[^}]*\}) from "(.+)"$')
_EXPORT = re.compile(r"(?m)^export (?=(?:const|class|function|async function) ([\w$]+))")


def joined(entry: Path) -> str:
    """Each module keeps a scope of its own, and runs after those that it imports."""
    modules: dict[str, str] = {}

    def body(name: str) -> str:
        def link(statement: re.Match[str]) -> str:
            other = posixpath.normpath(f"{name}/../{statement[2]}")
            if other not in modules:
                modules[other] = _in_own_scope(other, body(other))
            return f'const {statement[1]} = modules["{other}"];'

        return _IMPORT.sub(link, _COMMENT.sub("", (entry.parent / name).read_text("utf-8")))

    main = body(entry.name)
    return "\n".join(["const modules = {};", *modules.values(), main])


def _in_own_scope(name: str, code: str) -> str:
    exported = ", ".join(_EXPORT.findall(code))
    return f'modules["{name}"] = (() => {{\n{_EXPORT.sub("", code)}return {{ {exported} }}\n}})();'
