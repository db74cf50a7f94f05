//! What buttons and keys do, and the effects that keep one part of the state in step with another.

pub mod appearance;
pub mod backup;
pub mod chain;
pub mod class;
pub mod edit;
pub mod experiment;
pub mod fields;
pub mod files;
pub mod follow;
pub mod lessons;
pub mod open;
pub mod run;
pub mod save;
pub mod share;
pub mod shortcuts;
