mod builder;
mod events;
mod export;
mod laws;
mod mathml;
mod quantities;
mod refusals;
