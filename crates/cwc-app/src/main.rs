//! The page of the CWC workbench.

fn main() {}
