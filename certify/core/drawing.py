"""Pictures as SVG. Every label and attribute is escaped here, so a user's labels stay text."""

from html import escape
from typing import Any

INK = "#1f2933"
FAINT = "#b8c2cc"
#: Okabe and Ito's colours, lightened so that dark text reads on them.
PALETTE = ("#8ecdf0", "#f2c266", "#7fd1b5", "#e3a9cb", "#f4ec86", "#ee9f7a", "#9db4e8", "#cfcfcf")
_MAX_LABEL = 24


class Drawing:
    """Shapes on a white ground, `width` by `height` pixels. Shows itself in Jupyter."""

    def __init__(self, width: float, height: float, title: str) -> None:
        self.width, self.height, self.title = width, height, title
        self._parts: list[str] = []

    def _add(self, tag: str, text: str = "", **attributes: Any) -> None:
        shown = {name: f"{v:.1f}" if isinstance(v, float) else str(v) for name, v in attributes.items()}
        written = "".join(f' {name.replace("_", "-")}="{escape(value)}"' for name, value in shown.items())
        self._parts.append(f"<{tag}{written}>{escape(_printable(text))}</{tag}>")

    def line(self, x1: float, y1: float, x2: float, y2: float, color: str = INK, width: float = 1) -> None:
        self._add("line", x1=x1, y1=y1, x2=x2, y2=y2, stroke=color, stroke_width=width)

    def box(self, x: float, y: float, width: float, height: float, fill: str = "none", edge: str = FAINT) -> None:
        self._add("rect", x=x, y=y, width=width, height=height, fill=fill, stroke=edge)

    def circle(self, x: float, y: float, radius: float, fill: str = "white") -> None:
        self._add("circle", cx=x, cy=y, r=radius, fill=fill, stroke=INK)

    def text(
        self, x: float, y: float, label: Any, anchor: str = "middle", size: int = 12, longest: int = _MAX_LABEL
    ) -> None:
        """A label centred vertically on `y`."""
        self._add(
            "text", shortened(label, longest), x=x, y=y + size * 0.35, text_anchor=anchor, font_size=size, fill=INK
        )

    def svg(self) -> str:
        size = f'width="{self.width:.0f}" height="{self.height:.0f}" viewBox="0 0 {self.width:.0f} {self.height:.0f}"'
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" font-family="system-ui, sans-serif">'
            f"<title>{escape(_printable(self.title))}</title>"
            f'<rect width="100%" height="100%" fill="white"></rect>{"".join(self._parts)}</svg>'
        )

    _repr_svg_ = svg


def shortened(label: Any, longest: int = _MAX_LABEL) -> str:
    text = str(label)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
