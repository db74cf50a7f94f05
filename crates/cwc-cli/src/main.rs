//! The command line of the CWC workbench.

fn main() {}
