import polyginv

project, release = "polyginv", polyginv.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
myst_heading_anchors = 2
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
html_theme = "furo"
html_show_copyright = False
napoleon_use_ivar = True  # or the fields of a named tuple are described twice
