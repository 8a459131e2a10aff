"""Markdown output for the benchmarks of search quality."""


def table(header, rows):
    """A Markdown table; numbers get three significant digits."""

    def line(cells):
        texts = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
        return f"| {' | '.join(texts)} |"

    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, rows)])
