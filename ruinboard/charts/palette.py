"""Colours that stay apart for colour-blind readers, after Okabe and Ito, 'Color Universal Design'."""

from typing import Literal

Colour = Literal["blue", "orange", "green", "purple", "sky", "gold", "red", "grey", "ink"]

SEQUENCE: tuple[Colour, ...] = ("blue", "orange", "green", "purple", "sky", "gold", "grey", "ink")

LIGHT: dict[str, str] = {
    "blue": "#0067A5",
    "orange": "#D55E00",
    "green": "#00876A",
    "purple": "#B05A93",
    "sky": "#3D9BD1",
    "gold": "#A87800",
    "red": "#B42318",
    "grey": "#667085",
    "ink": "#17212F",
    "grid": "#E4E8EE",
    "paper": "#FFFFFF",
}

DARK: dict[str, str] = {
    "blue": "#56B4E9",
    "orange": "#FF9A4D",
    "green": "#3CCFA5",
    "purple": "#E3A0CB",
    "sky": "#A9DCF7",
    "gold": "#F0D442",
    "red": "#FF8A80",
    "grey": "#98A2B3",
    "ink": "#EEF2F7",
    "grid": "#2A3443",
    "paper": "#0F1620",
}

# From safe to dangerous, darkening all the way, so that it also reads in grey.
HEAT = ("#F2F8FC", "#C4DFEE", "#F6D78B", "#E8883A", "#9E2A16")
