"""The manual builds as a site that is whole, searchable and needs no network."""
import html
import json
import re
import shutil
import subprocess
import sys
from urllib.parse import unquote

from conftest import ROOT


def build(root, site):
    return subprocess.run([sys.executable, "-m", "mkdocs", "build", "--site-dir", site], cwd=root,
                          text=True, capture_output=True, timeout=300)


def faults_of(page, texts):
    """Links and resources that are missing or remote, and Markdown that was not understood."""
    text = texts[page]
    for tag, address in re.findall(r'<(\w+)[^>]*? (?:href|src)="([^"]*)"', text):
        if re.match(r"\w+:|//", address):
            if tag != "a":
                yield f"fetches {address}"
            continue
        path, _, anchor = unquote(html.unescape(address)).partition("#")
        target = (page.parent / path).resolve() if path else page
        if not target.exists() or anchor and f'id="{anchor}"' not in texts[target]:
            yield f"links to {address}"
    prose = re.sub(r"<(code|script|style)\b.*?</\1>", "", text, flags=re.S)
    yield from (f"runs a list into the text at {item!r}"
                for item in re.findall(r"<p>(?:(?!</p>).)*?\n(?:-|\d\.) (\S+)", prose, flags=re.S))
    yield from (f"shows {line!r}" for line in re.findall(r".*(?:\$|\|---|\]\().*", prose))


def test_site(tmp_path):
    done = build(ROOT, tmp_path)
    assert done.returncode == 0, done.stderr
    site = tmp_path.resolve()
    texts = {page: re.sub(r"<script>.*?</script>", "", page.read_text(), flags=re.S)
             for page in site.rglob("*.html") if page.name != "404.html"}
    assert not [f"{page.relative_to(site)} {fault}" for page in texts
                for fault in faults_of(page, texts)]

    wanted = [page.relative_to(ROOT / "docs").with_suffix(".html").as_posix()
              for page in ROOT.glob("docs/*/*.md")]
    wanted += [f"examples/{page.parent.name}/index.html"
               for page in ROOT.glob("examples/*/README.md")]
    navigation = texts[site / "index.html"].partition("<article")[0]
    searched = {entry["location"]
                for entry in json.loads((site / "search/search_index.json").read_text())["docs"]}
    assert len(wanted) > 50
    assert not [page for page in wanted if f'"{page}"' not in navigation or page not in searched]
    assert 'class="arithmatex"' in texts[site / "index.html"]


def test_a_broken_link_stops_the_build(tmp_path):
    shutil.copytree(ROOT / "tools/docs", tmp_path / "tools/docs")
    settings = (ROOT / "mkdocs.yml").read_text().partition("\nnav:")[0]
    (tmp_path / "mkdocs.yml").write_text(settings + "\nnav: [index.md]\n")
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/index.md").write_text("# Home\n\nSee [the jet](../examples/jet/README.md).\n")
    done = build(tmp_path, tmp_path / "site")
    assert done.returncode != 0 and "examples/jet/README.md" in done.stderr
