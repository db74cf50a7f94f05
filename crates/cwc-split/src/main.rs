//! `cwc-split MODULE FOLDER`, a step of `web/build.ts`. It writes `main.wasm`, and for each
//! part of the `on_demand!` macro `split_PART.wasm`. What parts share goes into a `chunk_N.wasm`.

#![allow(clippy::disallowed_methods)]

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use wasm_split_cli_support::{Options, transform};

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    let [module, folder] = &paths[..] else { return Err("usage: cwc-split MODULE FOLDER".into()) };
    let (bytes, main) = (fs::read(module)?, folder.join("main.wasm"));
    let mut options = Options::new(&bytes);
    (options.output_dir, options.main_out_path) = (folder, &main);
    transform(options)?;
    Ok(())
}
