from doctest import ELLIPSIS, NORMALIZE_WHITESPACE
from importlib.metadata import version as installed_version

project = "sympy_ext_zeil"
release = version = installed_version(project)
extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.doctest",
    "sphinx.ext.mathjax",
    "sphinx.ext.viewcode",
    "sphinx-mathjax-offline",  # the pages typeset their formulas without a network
    "matplotlib.sphinxext.plot_directive",
]
exclude_patterns = ["_build"]

autodoc_member_order = "bysource"
autodoc_typehints = "none"
doctest_default_flags = ELLIPSIS | NORMALIZE_WHITESPACE
doctest_global_setup = "from sympy_ext_zeil import *"  # a docstring's example sees the names of its module
plot_formats = [("png", 110)]
plot_html_show_formats = plot_html_show_source_link = False
plot_include_source = True

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["custom.css"]
