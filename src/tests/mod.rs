//! The index and the searches against brute force, with the internal sizes as shipped and shrunk.

mod brute;
mod cases;
mod layouts;
mod links;
mod listing;
mod paper;
mod properties;
mod random;
mod shipped;
mod structures;
