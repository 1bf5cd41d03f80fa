from importlib.metadata import version as installed_version

project = "sympy_ext_zeil"
release = version = installed_version(project)
extensions = ["sphinx.ext.autodoc", "sphinx.ext.mathjax"]
exclude_patterns = ["_build"]
autodoc_member_order = "bysource"
autodoc_typehints = "none"
html_title = project
html_show_copyright = False
html_static_path = ["_static"]
html_theme_options = {"page_width": "1100px", "description": "Definite hypergeometric summation for SymPy"}
