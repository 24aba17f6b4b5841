"""The manual's links lead somewhere, and what it quotes of the sources is there."""
import re

import pytest

from conftest import ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("examples/**/*.md")])


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(), flags=re.S)


def anchors(page):
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", prose(page), flags=re.M)}


def test_links():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or anchor and anchor not in anchors(target):
                broken.append(f"{page.relative_to(ROOT)}: {path}#{anchor}")
    assert not broken


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/*/*.md")), ids=lambda page: page.stem)
def test_page_is_linked(page):
    assert any(f"{page.name})" in other.read_text() for other in PAGES if other != page)


@pytest.fixture(scope="module")
def sources():
    """With adjacent string literals joined."""
    paths = [path for folder in ("core", "gui", "prenek", "postnek", "tools")
             for path in (ROOT / folder).rglob("*") if path.suffix in (".c", ".h", ".sh")]
    return re.sub(r'"\s+"', "", "".join(path.read_text() for path in paths))


def test_troubleshooting_quotes_real_messages(sources):
    page = prose(ROOT / "docs/how-to/troubleshooting.md")
    cells = re.findall(r"^\| (`.*?`) \|", page, flags=re.M)
    messages = re.findall(r"`(.*?)`", "".join(cells))
    assert len(messages) > 20 and not [text for text in messages if text not in sources]


def test_the_architecture_names_real_files_and_functions(sources):
    names = re.findall(r"`(\w+[/_][\w/.]+)`", prose(ROOT / "docs/methods/architecture.md"))
    assert len(names) > 20 and not [
        name for name in names
        if not ((ROOT / name).exists() if "/" in name else re.search(rf"\b{name}\b", sources))]
