// `grammar/` links to the workspace's grammar, so that `cargo package` takes it along.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = std::path::Path::new(&std::env::var("OUT_DIR")?).to_owned();
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .set_out_dir(out)
        .process_dir("grammar")
}
