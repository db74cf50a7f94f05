//! The `cwc` binary, from the outside.

mod chain;
mod fmt;
mod input;
mod mark;
mod methods;
mod populations;
mod run;
mod slices;
mod steps;
mod support;
mod sweep;
mod trace;
