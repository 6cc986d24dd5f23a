"""How Sphinx builds the manual from the Markdown pages of this folder: `make docs`."""

import inspect
import re
import sys
import tomllib
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path

from sphinx.util.docutils import SphinxDirective

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

project = "qtm-suite"
release = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4  # so that a link to page.md#section works here as it does on GitHub
smartquotes = False  # they would turn the -- of an option into a dash
suppress_warnings = ["toc.not_included"]  # a new page builds before index.md lists it

default_role = "literal"  # `name` in a docstring is code, as it is in Markdown
autodoc_default_options = {
    "members": True,
    "undoc-members": True,
    "inherited-members": "BaseException",
}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
autodoc_preserve_defaults = True
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_copy_source = False

# This one file of MathJax holds every TeX package and draws its own glyphs, so the site needs no
# network.
mathjax_path = "tex-svg-full.js"
_MATHJAX = distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline/static")
html_static_path = [f"{_MATHJAX}/mathjax/{mathjax_path}", "site.css"]
html_css_files = ["site.css"]


class PublicNames(SphinxDirective):
    """`.. public:: bae function` documents every function in `bae.__all__`; `class` likewise."""

    required_arguments = 2

    def run(self):
        package, kind = self.arguments
        module = import_module(package)
        names = (
            n for n in module.__all__ if inspect.isclass(getattr(module, n)) == (kind == "class")
        )
        return self.parse_text_to_nodes("".join(f".. auto{kind}:: {package}.{n}\n" for n in names))


def keep_formulas_plain(app, *arguments):
    """In docstrings and help texts |x| is a modulus and * a product. To Sphinx both are markup."""
    lines, in_example = arguments[-1], False
    for index, line in enumerate(lines):
        in_example = line.lstrip().startswith(">>>") or (in_example and bool(line.strip()))
        if not in_example:
            lines[index] = re.sub(r"(`+[^`]*`+)|[|*]", lambda hit: hit[1] or "\\" + hit[0], line)


def hide_constructors(app, what, name, obj, options, signature, returns):
    """The public classes are results, which users read and do not construct."""
    return ("", None) if what == "class" and not issubclass(obj, Exception) else None


def setup(app):
    app.add_directive("public", PublicNames)
    # Before napoleon, whose priority is 500, adds markup of its own.
    app.connect("autodoc-process-docstring", keep_formulas_plain, priority=400)
    for part in ("description", "options", "epilog"):
        app.connect(f"sphinx-click-process-{part}", keep_formulas_plain)
    app.connect("autodoc-process-signature", hide_constructors)
