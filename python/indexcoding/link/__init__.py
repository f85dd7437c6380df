"""The over-the-air link: frames, files, recordings and radios."""

__all__: list[str] = []
