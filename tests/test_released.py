"""What was released keeps working: names, members, parameters, commands, flags and page addresses.

released.txt is the record of what the user docs show. New names and new optional parameters need no change to it.
To record a release, run this file in a checkout of it: PYTHONPATH=. python path/to/test_released.py
"""

import ast
import dataclasses
import inspect
import re
from functools import cache
from pathlib import Path

import click
import pytest

import ruin_core
import ruin_core.claims
from ruinboard.cli import main
from ruinboard.site.catalogue import PAGES

RECORD = Path(__file__).with_name("released.txt")


def parameters(function):
    """The signature without annotations, or nothing if it is not a function."""
    if not inspect.isroutine(function) or inspect.ismethoddescriptor(function):
        return ""
    kept = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in kept]))


def members(cls):
    """Fields and annotated attributes too, since the class itself does not hold them."""
    own = [base for base in cls.__mro__ if base.__module__.startswith("ruin_core")]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    if not dataclasses.is_dataclass(cls) and inspect.isfunction(cls.__init__):
        names |= set(cls.__init__.__code__.co_names) & set(inspect.signature(cls).parameters)  # self.x = x
    return sorted(name for name in names if not name.startswith("_") or name in ("__getitem__", "__float__"))


def documented(names):
    """Without the members that the docs never name."""
    pages = [Path("README.md"), *(page for page in Path("docs").glob("*.md") if page.name != "architecture.md")]
    text = " ".join(page.read_text(encoding="utf-8") for page in pages).replace("`Law.atoms` or `Model.motion`", "")
    words = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))))
    member = re.compile(r"ruin_core(?:\.claims)?\.[A-Z]\w*\.(\w+)")
    return {name: each for name, each in names.items() if not (found := member.fullmatch(name)) or found[1] in words}


def library():
    for module in (ruin_core, ruin_core.claims):
        for name in module.__all__:
            public, path = getattr(module, name), f"{module.__name__}.{name}"
            yield path, parameters(public.__init__ if inspect.isclass(public) else public)
            if inspect.isclass(public):
                for base in public.__mro__[1:]:
                    if base.__name__ in (*ruin_core.__all__, "ValueError"):
                        yield f"{path} extends {base.__name__}", ""
                for member in members(public):
                    yield f"{path}.{member}", parameters(getattr(public, member, None))


def command_line():
    context = click.Context(main)
    commands = {f"ruinboard {name}": main.get_command(context, name) for name in main.list_commands(context)}
    for path, command in {"ruinboard": main, **commands}.items():
        yield path, ""
        for parameter in command.params:
            for flag in (*parameter.opts, *parameter.secondary_opts):
                yield f"{path} {flag}", ""
                for choice in getattr(parameter.type, "choices", ()):
                    yield f"{path} {flag} {choice}", ""


@cache
def offered():
    """Each name on offer, with its parameters if it has any."""
    return dict([*library(), *command_line(), *((f"page /{page.url_path}", "") for page in PAGES)])


def released():
    """An indented line holds members of the name above it."""
    record, owner = {}, ""
    for line in RECORD.read_text(encoding="utf-8").splitlines():
        for entry in line.strip().split("; ") if not line.startswith("#") else ():
            name, bracket, rest = entry.partition("(")
            if line.startswith(" "):
                name = owner + (name if name.startswith(".") else f" {name}")
            else:
                owner = name
            record[name] = bracket + rest
    return record


def as_record(names, width=116):
    lines, owner = [], None
    for name, signature in names.items():
        if owner and owner != "ruinboard" and name.startswith((f"{owner}.", f"{owner} ")):
            entry = name.removeprefix(owner).strip() + signature
            if lines[-1].startswith(" ") and len(lines[-1]) + len(entry) < width:
                lines[-1] += f"; {entry}"
            else:
                lines.append(f"    {entry}")
        else:
            owner = name
            lines.append(name + signature)
    return "\n".join(lines)


def parsed(signature):
    """The positional and the keyword-only parameters as (name, default), and the signature's syntax tree."""
    tree = ast.parse(f"def f{signature}: ...").body[0].args
    positional = tree.posonlyargs + tree.args
    defaults = [None] * (len(positional) - len(tree.defaults)) + tree.defaults + tree.kw_defaults
    names = [each.arg for each in positional + tree.kwonlyargs]
    pairs = [(name, default and ast.unparse(default)) for name, default in zip(names, defaults, strict=True)]
    return pairs[: len(positional)], pairs[len(positional) :], tree


def still_accepts(old, new):
    """Whether every call that suited the `old` signature means the same under the `new`."""
    if not (old and new):
        return old == new
    old_positional, old_keywords, old_tree = parsed(old)
    positional, keywords, tree = parsed(new)
    added = positional[len(old_positional) :] + [pair for pair in keywords if pair not in old_keywords]
    return (
        positional[: len(old_positional)] == old_positional
        and [pair for pair in keywords if pair in old_keywords] == old_keywords
        and all(default is not None for _, default in added)
        and len(tree.posonlyargs) == len(old_tree.posonlyargs)
        and all(getattr(tree, rest) for rest in ("vararg", "kwarg") if getattr(old_tree, rest))
    )


def test_every_released_name_is_still_offered():
    assert [name for name in released() if name not in offered()] == []


def test_every_released_call_means_the_same():
    now = offered()
    changed = [
        f"{name}{old} is now {now[name] or 'not callable'}"
        for name, old in released().items()
        if name in now and not still_accepts(old, now[name])
    ]
    assert changed == []


@pytest.mark.parametrize(
    ("new", "accepted"),
    [
        ("(a, b=1, *, c=2, **rest)", True),
        ("(a, b=1, d=0, *, e=0, c=2, **rest)", True),
        ("(a, d=0, b=1, *, c=2, **rest)", False),
        ("(x, b=1, *, c=2, **rest)", False),
        ("(a, b=3, *, c=2, **rest)", False),
        ("(a, b=1, *, c=3, **rest)", False),
        ("(a, *, b=1, c=2, **rest)", False),
        ("(a, /, b=1, *, c=2, **rest)", False),
        ("(a, b=1, *, c=2, d, **rest)", False),
        ("(a, b=1, *, c=2)", False),
        ("", False),
    ],
)
def test_only_optional_additions_pass(new, accepted):
    assert still_accepts("(a, b=1, *, c=2, **rest)", new) == accepted


if __name__ == "__main__":
    print("# What was released. test_released.py reads and writes it; an indented line continues the name above.")
    print(as_record(documented(offered())))
