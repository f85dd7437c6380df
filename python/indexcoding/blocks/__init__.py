"""GNU Radio blocks that take a design."""

__all__: list[str] = []
