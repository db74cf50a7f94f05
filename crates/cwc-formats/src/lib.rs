//! Models and data from and to the outside: files in every supported format, links, SBML and
//! tables of measurements.
//!
//! ```
//! let opened = cwc_formats::open(b"\xEF\xBB\xBFinit 3*a\r\n").unwrap();
//! assert_eq!(opened.format, cwc_formats::Format::Cwc);
//! assert_eq!(opened.source, "init 3*a\n");
//! ```

#![warn(missing_docs)]

mod legacy;
pub mod link;
pub mod measurements;
mod note;
mod omex;
mod open;
pub mod sbml;
mod source;
mod text;

pub use note::{Note, OpenError};
pub use open::{Format, Opened, Wishes, open, open_with};
pub use text::{MAX_FILE_BYTES, checksum, decode};
