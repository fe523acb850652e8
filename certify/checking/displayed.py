"""Results that show as a page in Jupyter."""

from typing import Any, ClassVar


class Displayed:
    """`certify.report` supplies the page, since this layer may not import it."""

    render_html: ClassVar[Any] = None

    def _repr_html_(self) -> str | None:
        return None if Displayed.render_html is None else str(Displayed.render_html(self))
