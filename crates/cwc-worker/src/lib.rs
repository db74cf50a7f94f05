//! The Web Workers of the workbench, and the typed messages that they exchange with the page.
//!
//! A [`Service`] is plain Rust that answers requests and works in short slices, so it is tested
//! without a browser. The page talks to one through a [`Client`].

#![warn(missing_docs)]

pub mod chain;
pub mod check;
mod client;
pub mod ensemble;
mod error;
pub mod files;
mod host;
mod kernels;
pub mod live;
pub mod marking;
pub mod memory;
pub mod results;
pub mod rule_picture;
mod service;
pub mod trace;

pub use client::{Client, Death, Message};
pub use error::Error;
pub use host::{host, host_this};
pub use service::{Next, Service, Turn};

/// Without this a panic shows in the console only as "unreachable".
pub fn log_panics() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
}
