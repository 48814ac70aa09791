"""One module a format. `table.FORMATS` lists them."""
