"""The page's request, under the name by which its callers know it."""

from evacsim.export.web.page import Page

Screens = Page
