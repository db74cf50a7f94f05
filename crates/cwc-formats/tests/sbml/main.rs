#![allow(clippy::disallowed_methods)]

mod builder;
mod deterministic;
mod events;
mod export;
mod laws;
mod mathml;
mod omex;
mod quantities;
mod refusals;
