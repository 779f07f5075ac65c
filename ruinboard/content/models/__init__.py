"""One module a model, named after it. Its `SPEC` is all that the pages, Compare and the packs know of that model."""
