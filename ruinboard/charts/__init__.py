"""Charts as plain descriptions, drawn by Plotly on the site and as SVG in the board pack."""

from ruinboard.charts.description import Axis, Chart, Heatmap, Marker, Note, Series, Span
from ruinboard.charts.palette import Colour

__all__ = ["Axis", "Chart", "Colour", "Heatmap", "Marker", "Note", "Series", "Span"]
