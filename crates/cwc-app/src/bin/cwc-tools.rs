//! A second module, for the workers that a first visit does not need: lints, long sources, files,
//! marking, ensembles and the Markov chain.

use cwc_worker::chain::Analyst;
use cwc_worker::check::{Checker, Linter};
use cwc_worker::ensemble::Sampler;
use cwc_worker::files::{Importer, LinkWriter, SbmlExporter};
use cwc_worker::live::cells::Watcher;
use cwc_worker::marking::{ClassMarker, Marker, Reviewer};
use cwc_worker::results::Printer;
use cwc_worker::rule_picture::Illustrator;
use cwc_worker::trace::Tracer;
use cwc_worker::{Service, host};
use wasm_bindgen::prelude::wasm_bindgen;

/// Makes this worker serve the service of that name.
#[wasm_bindgen]
pub fn serve(name: &str) {
    match name {
        Analyst::NAME => host::<Analyst>(),
        Checker::NAME => host::<Checker>(),
        Linter::NAME => host::<Linter>(),
        Illustrator::NAME => host::<Illustrator>(),
        Tracer::NAME => host::<Tracer>(),
        Printer::NAME => host::<Printer>(),
        Watcher::NAME => host::<Watcher>(),
        Sampler::NAME => host::<Sampler>(),
        LinkWriter::NAME => host::<LinkWriter>(),
        Importer::NAME => host::<Importer>(),
        SbmlExporter::NAME => host::<SbmlExporter>(),
        Marker::NAME => host::<Marker>(),
        ClassMarker::NAME => host::<ClassMarker>(),
        Reviewer::NAME => host::<Reviewer>(),
        _ => wasm_bindgen::throw_str("no such service"),
    }
}

fn main() {
    cwc_worker::log_panics();
}
