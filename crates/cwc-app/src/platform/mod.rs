//! What the browser and the reactive runtime offer. Nothing here knows of models.

pub mod browser;
pub mod device;
pub mod files;
pub mod history;
pub mod on_demand;
pub mod reactive;
pub mod storage;
pub mod workers;
