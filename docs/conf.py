"""Settings for the site. Its source is the whole repository, so links work there and here alike."""

import re
import shutil
from pathlib import Path
from typing import Any

from fasttag import __version__

project = "fasttag"
release = __version__
root_doc = "README"
include_patterns = ["README*.md", "docs/*.md", "examples/README.md"]
include_patterns += ["fasttag/models/*.md", "languages/*/fasttag_??/*.md"]
exclude_patterns = [".*", "build", "tutorials"]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]

myst_heading_anchors = 3
default_role = "literal"
smartquotes = False  # or -- would become a dash
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {"show-inheritance": True}
autodoc_mock_imports = ["pyspark"]
napoleon_use_ivar = True

html_theme = "furo"
html_title = "fasttag"
html_show_copyright = False
html_copy_source = False
html_use_index = False
html_show_search_summary = False  # summaries need a server, and the site should work from the disk

_PAGE_LINK = re.compile(r"\]\(([\w./-]+)\.md\)")


def _contents(caption: str, pages: list[str]) -> str:
    options = [":hidden:", *([f":caption: {caption}"] if caption else [])]
    return "\n".join(["", "```{toctree}", *options, "", *pages, "```", ""])


def _add_contents(app: Any, page: str, source: list[str]) -> None:
    """The sidebar lists what the README lists, in the same order."""
    if page == "README":
        for section in ("Tutorials", "Manual"):
            text = source[0].partition(f"## {section}\n")[2].partition("\n## ")[0]
            source[0] += _contents(section, list(dict.fromkeys(_PAGE_LINK.findall(text))))
        source[0] += _contents("More", ["examples/README", "README.zh"])
    elif page in ("docs/models", "docs/languages"):
        source[0] += _contents("", [x for x in _PAGE_LINK.findall(source[0]) if "/" in x])


def _add_front_page(app: Any, error: Exception | None) -> None:
    if not error:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", _add_contents)
    app.connect("build-finished", _add_front_page)
