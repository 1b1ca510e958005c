"""Dependencies are declared once, the library's layers stay apart, and the README is true."""

import ast
import re
import shlex
import subprocess
import sys
import tomllib
from functools import cache
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
LIBRARY = ROOT / "lib" / "ecoepi"
DECLARED = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = DECLARED["optional-dependencies"]
LOCK = (ROOT / "requirements.lock").read_text(encoding="utf-8")
packages_distributions = cache(metadata.packages_distributions)


def applies(requirement, extras=()):
    marker = requirement.marker
    return marker is None or any(marker.evaluate({"extra": extra}) for extra in ("", *extras))


def declared(*extras):
    lines = sum((EXTRAS[extra] for extra in extras), DECLARED["dependencies"])
    return {canonicalize_name(Requirement(line).name) for line in lines}


@cache
def imports(path):
    """Each module, or name in a module, that the file imports anywhere."""
    top = LIBRARY.parent if path.is_relative_to(LIBRARY) else ROOT
    package = path.relative_to(top).parts[:-1]
    found = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = package[: len(package) + 1 - node.level] if node.level else ()
            module = ".".join([*start, *filter(None, [node.module])])
            found += [f"{module}.{alias.name}" for alias in node.names]
    return found


def test_the_lock_holds_versions_and_no_address():
    for line in LOCK.splitlines():
        assert re.fullmatch(r"[\w.-]+==[\w.]+( ; [^:/@]+)?", line)


def test_the_lock_pins_all_that_is_declared_and_all_that_this_needs():
    pins = {
        canonicalize_name(pin.name): next(iter(pin.specifier)).version
        for pin in map(Requirement, LOCK.splitlines())
        if applies(pin)
    }
    waiting = [Requirement(line) for line in sum(EXTRAS.values(), DECLARED["dependencies"])]
    waiting, seen = list(filter(applies, waiting)), set()
    while waiting:
        wanted = waiting.pop()
        name = canonicalize_name(wanted.name)
        assert name in pins and pins[name] in wanted.specifier, f"{wanted}: run `make lock`"
        if (key := (name, frozenset(wanted.extras))) not in seen:
            seen.add(key)
            installed = next(iter(metadata.distributions(name=name)), None)
            if installed and installed.version == pins[name]:
                needs = map(Requirement, installed.requires or ())
                waiting += [need for need in needs if applies(need, wanted.extras)]


def test_the_conda_environment_is_in_step():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    assert conda["dependencies"] == [
        f"python{DECLARED['requires-python']},<3.14",
        "pip",
        {"pip": ["-c requirements.lock", "-e .[book,lab,test]"]},
    ]
    assert declared("book", "lab", "test") >= declared("fast", "pdf", "sbml")


def test_the_citation_file_is_in_step():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    for key in ("authors", "license", "version"):
        assert citation[key] == DECLARED[key]


@pytest.mark.parametrize("layer", ["formats", "search", "verdicts", "analysis", "numerics"])
def test_the_mathematics_imports_no_display_code(layer):
    above = re.compile(
        r"(ecoepi\.(display|show|plot|report|cli|terminal|publishing)"
        r"|matplotlib|IPython|ipywidgets|html|argparse|latex2mathml)\b"
    )
    files = list((LIBRARY / layer).rglob("*.py"))
    assert files
    assert [
        (file.name, name) for file in files for name in imports(file) if above.match(name)
    ] == []


@pytest.mark.parametrize(
    ("folder", "extras"),
    [
        ("lib", ["fast", "lab", "sbml"]),
        ("lib/ecoepi/publishing", ["book", "pdf"]),
        ("book", []),
        ("tests", ["book", "lab", "test"]),
        ("tests/benchmark", ["book", "lab", "test", "bench"]),
    ],
)
def test_each_package_that_we_import_is_declared(folder, extras):
    apart = {"lib": "publishing", "tests": "benchmark"}.get(folder)
    files = [file for file in (ROOT / folder).rglob("*.py") if file.parent.name != apart]
    # IPython is there wherever a notebook runs.
    given = {*sys.stdlib_module_names, "ecoepi", "IPython"}
    if folder.startswith("tests"):
        # The tests' own modules, and one that a test writes.
        given |= {file.stem for file in (ROOT / "tests").rglob("*.py")} | {"slow_to_import"}
    providers, allowed = packages_distributions(), declared(*extras)
    assert files
    for file in files:
        for name in {name.partition(".")[0] for name in imports(file)} - given:
            assert allowed & set(map(canonicalize_name, providers.get(name, [name]))), (file, name)


def test_the_plain_install_needs_no_extra():
    """With every extra made unimportable, the public names still load."""
    plain = declared()
    hidden = [
        module
        for module, providers in packages_distributions().items()
        if set(map(canonicalize_name, providers)) & (declared(*EXTRAS) - plain - {"packaging"})
    ]
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({hidden}))\n"
        "from ecoepi import *\nimport ecoepi.cli.commands, ecoepi.plot, ecoepi.show"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_readme_quotes_what_its_example_really_gives(tmp_path):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", readme, re.DOTALL))
    command, _, printed = blocks["console"].partition("\n")
    _, _, *arguments = shlex.split(command)
    (tmp_path / arguments[1]).write_text(blocks["toml"], encoding="utf-8")
    program = [sys.executable, "-m", "ecoepi", *arguments]
    run = subprocess.run(program, cwd=tmp_path, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 1, run.stderr
    letter = (tmp_path / arguments[-1]).read_text(encoding="utf-8")
    quoted = " ".join(re.findall(r"(?m)^>(.*)", readme))
    for sample, real in ((printed, run.stdout), (quoted, letter)):
        # Lines may wrap elsewhere, and dots mark what is left out.
        parts = [" ".join(part.split()) for part in re.split(r"\[?\.\.\.\]?", sample)]
        assert parts[0] and re.search(".*".join(map(re.escape, parts)), " ".join(real.split()))
