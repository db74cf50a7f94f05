//! `cwc-split` follows the linker's relocations to see what reaches what.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods)]

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        println!("cargo::rustc-link-arg-bin=cwc-app=--emit-relocs");
    }
}
