"""The manual's examples, run in the order of their page, in a folder of their own."""

import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from collective_memory.core import cli
from support.servers import ROOT, Server, free_port, get

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
FENCE = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
DOCKERFILE = (ROOT / "Dockerfile").read_text("utf-8")
PATH = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])


def text_of(page):
    return PAGES[page].read_text("utf-8")


def examples(page, language, folder):
    """The code of each fence in that language. Fences that name a file are saved on the way."""
    for kind, name, code in FENCE.findall(text_of(page)):
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(code, "utf-8")
        elif kind == language:
            yield code


def serves(words, folder, **environment):
    port, page = free_port(), Path(words[2]).stem if words[0] == "panel" else "app"
    words = [*words, "--address", "127.0.0.1", "--port", str(port)]
    with Server(words, port, cwd=folder, PATH=PATH, BROWSER="true", **environment) as server:
        assert get(f"{server.root}/{page}").status == 200
        assert "Traceback" not in server.log


def succeeds(words, folder, **environment):
    environment = os.environ | {"PATH": PATH} | environment
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stderr


def gets_under_way(words, folder):
    """These take many minutes, so only their start is tried."""
    options = {"cwd": folder, "env": os.environ | {"PATH": PATH}, "start_new_session": True}
    with subprocess.Popen(words, **options) as process:
        try:
            assert process.wait(8) == 0
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)


def as_the_image_would(words, folder):
    """Tests have no Docker, so this checks the build's sources, and serves with its variables."""
    if words[1] == "build":
        for sources in re.findall(r"^COPY (?!--from)(.*) \S+$", DOCKERFILE, re.MULTILINE):
            assert all((ROOT / source).exists() for source in sources.split())
        return
    assert f"EXPOSE {words[words.index('-p') + 1].split(':')[-1]}\n" in DOCKERFILE
    settings = re.findall(r"\b(CM_\w+)=(\S+)", " ".join([DOCKERFILE, *words]))
    assert all(f"`{name}`" in text_of("hosting.md") for name, _ in settings)
    serves(["collective-memory", "serve"], folder, **dict(settings))


def try_command(words, folder):
    words[0] = words[0].removeprefix(".venv/bin/")
    if words[0] == "docker":
        as_the_image_would(words, folder)
    elif words[0] == "pip":  # the installation itself is what .ci/run begins with
        if not (pip := folder / ".venv" / "bin" / "pip").exists():
            succeeds([sys.executable, "-m", "venv", ".venv"], folder)
        assert "extra" not in succeeds([pip, *words[1:], "--dry-run", "--no-deps"], folder)
    elif words[0] == "pytest":
        succeeds([*words, "--collect-only", "-n0", "tests/docs"], folder)
    elif "serve" in words:
        serves(words, folder)
    elif words[1] == "reproduce" or "benchmarks" in words[1]:
        gets_under_way(words, folder)
    else:
        succeeds(words, folder)


@pytest.mark.parametrize("page", [name for name in PAGES if "```python\n" in text_of(name)])
def test_python_examples_run_and_print_numbers(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for code in examples(page, "python", tmp_path):
        exec(code, {})
        printed = capsys.readouterr().out
        assert re.search(r"\d", printed), code
        assert "nan" not in printed.lower(), code


@pytest.mark.parametrize("page", [name for name in PAGES if "```toml" in text_of(name)])
def test_example_files_pass_the_check(page, tmp_path):
    assert list(examples(page, "toml", tmp_path)) == []
    assert cli.main(["check", *map(str, tmp_path.rglob("*.toml"))]) == 0


@pytest.mark.slow
@pytest.mark.parametrize("page", [name for name in PAGES if "```sh" in text_of(name)])
def test_commands_work(page, tmp_path):
    for name in (
        "app",
        "assets",
        "core",
        "docs",
        "tests",
        "README.md",
        "pyproject.toml",
        "Dockerfile",
    ):
        (tmp_path / name).symlink_to(ROOT / name)
    for code in examples(page, "sh", tmp_path):
        for command in re.split(r"&&|\n", code.strip()):
            try_command(shlex.split(command, comments=True), tmp_path)


@pytest.mark.parametrize("page", PAGES)
def test_no_command_stands_outside_a_fence_and_every_link_leads_somewhere(page):
    prose = FENCE.sub("", text_of(page))
    assert not re.search(r"^    (collective-memory|python|pip|docker|panel)", prose, re.MULTILINE)
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = PAGES[page].parent / (file or page)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
