"""The inputs and the layout of the page for a claims file."""
