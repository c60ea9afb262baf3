"""The page's data. Every figure is put in words here, so that the page only has to draw it."""
