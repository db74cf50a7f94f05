//! How the page works with Web Workers.
//!
//! Whatever talks to workers is a [`Machine`]: plain state, whose transitions only record in an
//! [`Outbox`] what should happen. A [`Driver`] then makes it happen, and copies the state to
//! signals. Tests put a `Rig` in the driver's place, and need no browser.

pub mod budget;
mod call;
mod driver;
mod machine;
#[cfg(test)]
pub mod rig;
mod view_worker;

pub use call::call;
pub use driver::{Driver, Notices, Observer};
pub use machine::{Machine, Outbox};
pub use view_worker::ViewWorker;
