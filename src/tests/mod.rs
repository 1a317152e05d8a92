//! The index and the searches against brute force, with every internal size shrunk.

mod brute;
mod cases;
mod layouts;
mod listing;
mod paper;
mod properties;
mod random;
mod structures;
