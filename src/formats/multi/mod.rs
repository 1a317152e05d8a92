//! Multi-MUMs: TSV, and the format of Mumemto.
