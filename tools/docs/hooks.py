"""MkDocs hooks that make a site of Markdown which is written to be read in the repository.

The site's root is docs/. A file elsewhere keeps its path from the repository's root, so
examples/cavity/README.md becomes examples/cavity/index.html. Nothing comes from the network: KaTeX
is copied from where it is installed.
"""
from __future__ import annotations

import json
import os
import posixpath
import re
import shutil
from pathlib import Path
from typing import Any, Iterator

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
CODE_OR_LINK = re.compile(r"```.*?```|`[^`\n]*`|\]\((?!\w+:)([^)#\s]+)", flags=re.S)
SHOWN_BY_BROWSERS = {".md", ".png", ".svg", ".gif", ".jpg", ".mp4", ".pdf"}


def site_path(source: Path) -> str:
    return source.relative_to(DOCS if DOCS in source.parents else ROOT).as_posix()


def target_of(page: Path, link: str) -> Path:
    """A link to a folder leads to its README, as on a Git host. The top one is the home page."""
    target = Path(os.path.normpath(page.parent / link))
    target = target / "README.md" if target.is_dir() else target
    return DOCS / "index.md" if target == ROOT / "README.md" else target


def pages() -> Iterator[Path]:
    yield from sorted(DOCS.rglob("*.md"))
    yield from sorted(ROOT.glob("examples/**/README.md"))


def linked_files() -> set[Path]:
    """The pages, and all that they lead to. MkDocs itself reports a link that leads nowhere."""
    found, waiting = set(), list(pages())
    while waiting:
        path = waiting.pop()
        if path in found or not path.is_file() or ROOT not in path.parents:
            continue
        found.add(path)
        if path.suffix == ".md":
            links = CODE_OR_LINK.findall(path.read_text(encoding="utf-8"))
            waiting += [target_of(path, link) for link in links if link]
    return found


def listed(entry: Any) -> Iterator[str]:
    if isinstance(entry, str):
        yield entry
    else:
        for part in entry.values() if isinstance(entry, dict) else entry:
            yield from listed(part)


def on_config(config: Any) -> None:
    """Each section of the navigation ends with the unlisted pages of its first page's folder."""
    known = set(listed(config["nav"]))
    for entry in config["nav"]:
        section = next(iter(entry.values())) if isinstance(entry, dict) else None
        if isinstance(section, list):
            folder = posixpath.dirname(next(listed(section))) + "/"
            section += [path for path in map(site_path, pages())
                        if path.startswith(folder) and path not in known]


def on_files(files: Any, config: Any) -> Any:
    for path in sorted(linked_files()):
        if DOCS in path.parents:
            continue
        file = File(site_path(path), str(ROOT), config["site_dir"], config["use_directory_urls"])
        if path.suffix not in SHOWN_BY_BROWSERS:  # as text, or a browser would only download it
            file.dest_path += ".txt"
            file.abs_dest_path = os.path.join(config["site_dir"], file.dest_path)
            file.url = Path(file.dest_path).as_posix()
        files.append(file)
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    source = Path(page.file.abs_src_path).resolve()

    def relink(match: re.Match[str]) -> str:
        if not match[1] or ROOT not in target_of(source, match[1]).parents:
            return match[0]
        target = site_path(target_of(source, match[1]))
        return "](" + posixpath.relpath(target, posixpath.dirname(site_path(source)) or ".")

    return CODE_OR_LINK.sub(relink, markdown)


def copy_katex(source: Path, target: Path) -> None:
    if not (source / "katex.min.js").exists():
        raise PluginError(f"KaTeX is not in {source}; install libjs-katex, or set KATEX to its "
                          "folder")
    (target / "fonts").mkdir(parents=True, exist_ok=True)
    for path in [source / "katex.min.js", source / "katex.min.css", *source.glob("fonts/*.woff2")]:
        shutil.copyfile(path, target / path.relative_to(source))


def drop_displayed_equations(index: Path) -> None:
    """The list of search results would show their LaTeX."""
    search = json.loads(index.read_text(encoding="utf-8"))
    for entry in search["docs"]:
        entry["text"] = re.sub(r"\\\[.*?\\\]", "…", entry["text"], flags=re.S)
    index.write_text(json.dumps(search), encoding="utf-8")


def write_search_script(site: Path) -> None:
    """A page that is opened from the disk may load scripts and nothing else: see main.html."""
    worker = next(site.glob("assets/javascripts/workers/search.*.js")).read_text(encoding="utf-8")
    index = (site / "search/search_index.json").read_text(encoding="utf-8")
    (site / "search/search_index.js").write_text(
        f"var __index = {index};\nvar __worker = {json.dumps(worker)};\n", encoding="utf-8")


def on_post_build(config: Any) -> None:
    site = Path(config["site_dir"])
    copy_katex(Path(config["extra"]["katex"]), site / "assets/katex")
    drop_displayed_equations(site / "search/search_index.json")
    write_search_script(site)
