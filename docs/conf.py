"""Build with: sphinx-build -W docs build/site"""

import primateconn

project, version, author = "primateconn", primateconn.__version__, "The primateconn developers"
copyright = author
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_gallery.gen_gallery",
]
html_theme = "furo"
html_title = project
myst_heading_anchors = 3
autodoc_typehints = "description"
autodoc_default_options = {"members": True}
napoleon_use_ivar = True
sphinx_gallery_conf = {
    "examples_dirs": "../tutorials",
    "gallery_dirs": "lessons",
    "filename_pattern": r"\d_",
    "ignore_pattern": r"wilson_cowan|solution",
    "within_subsection_order": "FileNameSortKey",
    "ignore_repr_types": r"matplotlib\.",
    "capture_repr": ("__repr__",),
    "write_computation_times": False,
}
