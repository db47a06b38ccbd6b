"""The web page. Python solves, draws and words all of it; `assets/web` only plays it back.

`screens` lists what a page can show, `recording` and `elements` record the picture and the text of each,
and `page` packs them into one file.
"""
