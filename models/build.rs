//! Lists the files of this folder, so that adding one needs no change to the code.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods)]

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let models = Path::new(env!("CARGO_MANIFEST_DIR"));
    let out = env::var("OUT_DIR").map_err(io::Error::other)?;
    for (folder, extension) in [("gallery", "cwc"), ("lessons", "md")] {
        println!("cargo::rerun-if-changed={folder}");
        let mut paths: Vec<_> =
            fs::read_dir(models.join(folder))?.flatten().map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|own| own == extension));
        paths.sort();
        let entry = |path: &Path| {
            format!("({:?}, include_str!({path:?})),", path.file_stem().unwrap_or_default())
        };
        let entries: String = paths.iter().map(|path| entry(path)).collect();
        fs::write(Path::new(&out).join(format!("{folder}.rs")), format!("&[{entries}]"))?;
    }
    Ok(())
}
