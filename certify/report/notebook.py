"""Makes results show themselves in Jupyter, without loading Jinja2 until one does."""

from typing import Any

from certify.checking.displayed import Displayed


def _as_html(result: Any) -> str:
    from certify.report.pages import render

    return render(result, whole_page=False)


def enable_notebook_display() -> None:
    Displayed.render_html = _as_html
