"""The web page. It holds the town, and the script in `assets/web` draws it and solves it.

`town`, `ground`, `plans` and `lesson` each write one part of the page's data, `script` joins the
modules, and `page` puts them all into one file.
"""
