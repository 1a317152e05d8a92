//! The pictures and pages of `mumph plot` and `mumph tree`, as users make them.
//!
//! tests/extra/test_pages.py opens the pages in a browser.

mod common;
mod dot_plot;
mod synteny;
mod tree;
