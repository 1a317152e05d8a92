"""Figures as people read them."""


def figure(value: float) -> str:
    """Three significant digits, with no exponent."""
    if value >= 99.95:
        return f"{value:,.0f}"
    return f"{value:.1f}" if value >= 9.995 else f"{value:.2f}"


def seconds(value: float) -> str:
    return f"{figure(value * 1e3)} ms" if value < 1 else f"{figure(value)} s"


def memory(value: float) -> str:
    return f"{figure(value / 1e6)} MB" if value < 1e9 else f"{figure(value / 1e9)} GB"
