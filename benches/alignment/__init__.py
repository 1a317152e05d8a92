"""The benchmark of `mumph align`."""
