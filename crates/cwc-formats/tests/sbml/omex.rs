//! COMBINE archives.

use std::io::{Cursor, Write};

use cwc_core::Method;
use cwc_formats::open;
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::builder::Sbml;

fn archive(files: &[(&str, &str, &str)]) -> Vec<u8> {
    let entry = |&(name, format, _): &(&str, &str, &str)| {
        format!(
            "<content location='./{name}' format='http://identifiers.org/combine.specifications/{format}'/>"
        )
    };
    let manifest =
        format!("<omexManifest>{}</omexManifest>", String::from_iter(files.iter().map(entry)));
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, _, text) in files.iter().chain(&[("manifest.xml", "", manifest.as_str())]) {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn experiment(algorithm: u32) -> String {
    format!(
        "<sedML><listOfSimulations><steadyState id='rest'/>
        <uniformTimeCourse id='course' initialTime='0' outputStartTime='5' outputEndTime='20' numberOfPoints='30'>
        <algorithm kisaoID='KISAO:{algorithm:07}'/></uniformTimeCourse></listOfSimulations>
        <listOfModels><model id='base' source='../second.xml'/>
        <model id='changed' source='#base'><listOfChanges><changeAttribute/></listOfChanges></model></listOfModels>
        <listOfTasks><task id='t' modelReference='changed' simulationReference='course'/></listOfTasks></sedML>"
    )
}

#[test]
fn the_first_time_course_gives_the_model_and_its_settings() {
    let [first, second] = ["X=1", "Y=2"].map(|amounts| Sbml::with(amounts).text());
    for (algorithm, method) in [(19, Method::Ode), (29, Method::Exact)] {
        let files = [
            ("first.xml", "sbml", &*first),
            ("second.xml", "sbml.level-3", &second),
            ("runs/a.sedml", "sed-ml", &experiment(algorithm)),
        ];
        let opened = open(&archive(&files)).unwrap();
        let model = cwc_syntax::compile(&opened.source).unwrap();
        assert_eq!(
            (model.method(), model.settings.until, model.settings.samples),
            (method, Some(20.0), Some(40))
        );
        assert_eq!(model.observables[0].name, "Y");
        for part in ["1 change to the model", "1 other simulation", "output at 5", "`first.xml`"] {
            assert!(opened.notes[0].message.contains(part), "{:?}", opened.notes);
        }
    }
}

#[test]
fn a_faulty_archive_names_the_file() {
    let error = |bytes: &[u8]| open(bytes).unwrap_err().to_string();
    assert!(error(&archive(&[("a.txt", "text", "")])).contains("no SBML model"));
    assert!(error(&archive(&[("m.xml", "sbml", "<sbml")])).contains("in `m.xml`: the XML"));
    let whole = archive(&[("m.xml", "sbml", &Sbml::with("X=1").text())]);
    assert!(open(&whole).unwrap().notes.is_empty());
    assert!(error(&whole[..whole.len() / 2]).contains("zip archive"));
}
