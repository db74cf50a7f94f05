//! COMBINE archives: an SBML model, and the first time course of its SED-ML.

use std::io::{Cursor, Read};

use cwc_core::limits::MAX_SAMPLES;
use cwc_core::{Method, Settings, number_text};
use zip::ZipArchive;

use crate::note::{Report, excerpt};
use crate::sbml::import::xml::{self, Node, attribute, elements, members, tag};
use crate::{MAX_FILE_BYTES, Note, OpenError, Wishes, sbml, text};

const MANIFEST: &str = "manifest.xml";

/// Numbers of algorithms in the KiSAO ontology.
const STOCHASTIC: [u32; 8] = [15, 27, 28, 29, 38, 39, 241, 319];
const DETERMINISTIC: [u32; 16] =
    [19, 30, 32, 33, 64, 86, 87, 88, 94, 280, 288, 304, 433, 496, 560, 694];

pub struct Archive<'b>(ZipArchive<Cursor<&'b [u8]>>);

/// What a SED-ML file asks for.
#[derive(Default)]
struct TimeCourse {
    settings: Settings,
    method: Option<Method>,
    model: Option<String>,
    passed_over: Vec<String>,
}

impl<'b> Archive<'b> {
    /// `None` unless the bytes are a zip archive with a manifest.
    pub fn new(bytes: &'b [u8]) -> Option<Archive<'b>> {
        let archive =
            bytes.starts_with(b"PK").then(|| ZipArchive::new(Cursor::new(bytes)))?.ok()?;
        archive.index_for_name(MANIFEST).map(|_| Archive(archive))
    }

    pub fn open(mut self, wishes: &Wishes) -> Result<(String, Vec<Note>), OpenError> {
        let (models, experiments) = self.read_xml(MANIFEST, |manifest| {
            (locations(manifest, "sbml"), locations(manifest, "sed"))
        })?;
        let mut course = TimeCourse::default();
        if let Some((first, others)) = experiments.split_first() {
            course = self.read_xml(first, time_course)?;
            course.model = course.model.map(|model| beside(first, &model));
            course
                .passed_over
                .extend(others.iter().map(|other| format!("the file `{}`", excerpt(other))));
        }
        let named = course.model.filter(|model| self.0.index_for_name(model).is_some());
        let Some(model) = named.or(models.first().cloned()) else {
            return Err(Note::on_file("the archive's manifest lists no SBML model").into());
        };
        let others = models.iter().filter(|other| **other != model);
        course.passed_over.extend(others.map(|other| format!("the model `{}`", excerpt(other))));

        let text = self.read(&model)?;
        let import =
            |method| sbml::import::import(&text, &Wishes { method, ..*wishes }, course.settings);
        let mut imported =
            import(wishes.method.or(course.method.filter(|_| wishes.system_size.is_none())));
        if imported.is_err() && wishes.method.is_none() && course.method == Some(Method::Exact) {
            course.passed_over.push("the stochastic algorithm".to_owned());
            imported = import(None);
        }
        let (source, mut notes) = imported.map_err(|error| within(&model, error))?;
        notes.iter_mut().for_each(|note| name_file(&model, note));
        if !course.passed_over.is_empty() {
            course.passed_over.truncate(20);
            let message = format!("passed over in the archive: {}", course.passed_over.join("; "));
            notes.insert(0, Note::on_file(message));
        }
        Ok((source, notes))
    }

    fn read(&mut self, name: &str) -> Result<String, OpenError> {
        let mut bytes = Vec::new();
        let unpacked = self
            .0
            .by_name(name)
            .map_err(std::io::Error::from)
            .and_then(|file| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes));
        let unpacked =
            unpacked.map_err(|error| Note::on_file(format!("it cannot be unpacked: {error}")));
        let decoded = unpacked.and_then(|_| text::decode(&bytes));
        decoded.map(|(text, _)| text).map_err(|note| within(name, note.into()))
    }

    fn read_xml<T>(
        &mut self,
        name: &str,
        read: impl FnOnce(Node<'_>) -> T,
    ) -> Result<T, OpenError> {
        let text = self.read(name)?;
        let mut report = Report::new(text.trim_start());
        let made = xml::parse(text.trim_start(), &mut report).map(|it| read(it.root_element()));
        report.finish(made).map(|(made, _)| made).map_err(|error| within(name, error))
    }
}

fn name_file(name: &str, note: &mut Note) {
    note.message = format!("in `{}`: {}", excerpt(name), note.message);
}

fn within(name: &str, mut error: OpenError) -> OpenError {
    error.errors.iter_mut().for_each(|note| name_file(name, note));
    error
}

/// The files of a format, with the master first.
fn locations(manifest: Node<'_>, format: &str) -> Vec<String> {
    let mut entries = elements(manifest);
    entries.retain(|&entry| {
        let name = attribute(entry, "format").and_then(|it| it.rsplit('/').next());
        name.is_some_and(|name| name.to_ascii_lowercase().starts_with(format))
    });
    entries.sort_by_key(|&entry| attribute(entry, "master") != Some("true"));
    entries
        .into_iter()
        .filter_map(|entry| Some(beside("", attribute(entry, "location")?)))
        .collect()
}

/// A path that one file of the archive names, from the archive's root.
fn beside(file: &str, path: &str) -> String {
    let mut parts = Vec::from_iter(file.split('/'));
    parts.pop();
    for part in path.split('/').filter(|part| !["", "."].contains(part)) {
        if part == ".." {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    parts.join("/")
}

fn time_course(root: Node<'_>) -> TimeCourse {
    let mut course = TimeCourse::default();
    let (simulations, tasks) = (members(root, "listOfSimulations"), members(root, "listOfTasks"));
    let first = simulations.iter().copied().find(|&it| tag(it) == "uniformTimeCourse");
    let id = first.and_then(|first| attribute(first, "id"));
    let task = tasks
        .iter()
        .copied()
        .find(|&it| id.is_some() && attribute(it, "simulationReference") == id);
    if let Some(first) = first {
        course.read_times(first);
        course.read_algorithm(first);
    }
    // A model may be another one with changes.
    let models = members(root, "listOfModels");
    let (mut source, mut changes) = (task.and_then(|task| attribute(task, "modelReference")), 0);
    for _ in 0..models.len().min(100) {
        let id = source.map(|source| source.trim_start_matches('#'));
        let Some(&model) = models.iter().find(|&&it| attribute(it, "id") == id) else { break };
        changes += members(model, "listOfChanges").len();
        source = attribute(model, "source");
    }
    course.model = source.map(str::to_owned);
    for (count, what) in [
        (changes, "change to the model"),
        (simulations.len() - usize::from(first.is_some()), "other simulation"),
        (tasks.len() - usize::from(task.is_some()), "other task"),
        (members(root, "listOfDataDescriptions").len(), "data description"),
        (members(root, "listOfDataGenerators").len(), "data generator"),
        (members(root, "listOfOutputs").len(), "output"),
    ] {
        match count {
            0 => {}
            1 => course.passed_over.push(format!("1 {what}")),
            _ if what.starts_with("change") => {
                course.passed_over.push(format!("{count} changes to the model"))
            }
            _ => course.passed_over.push(format!("{count} {what}s")),
        }
    }
    course
}

impl TimeCourse {
    fn read_times(&mut self, node: Node<'_>) {
        let number = |name| attribute(node, name)?.parse::<f64>().ok().filter(|it| it.is_finite());
        let [initial, start] =
            ["initialTime", "outputStartTime"].map(|it| number(it).unwrap_or(0.0));
        let Some(end) = number("outputEndTime").filter(|&end| end > start.max(0.0)) else {
            return self.passed_over.push("a time course without a valid end time".to_owned());
        };
        self.settings.until = Some(end);
        match number("numberOfSteps").or(number("numberOfPoints")).filter(|&it| it >= 1.0) {
            // The samples keep their spacing, and begin at 0.
            Some(steps) => {
                let samples = (steps * (end / (end - start))).round();
                self.settings.samples = Some((samples as u32).clamp(1, MAX_SAMPLES));
            }
            None => self.passed_over.push("a number of points that is not valid".to_owned()),
        }
        for (time, what) in [(initial, "the initial time"), (start, "the start of the output at")] {
            if time != 0.0 {
                self.passed_over
                    .push(format!("{what} {}, since a run begins at 0", number_text(time)));
            }
        }
    }

    fn read_algorithm(&mut self, node: Node<'_>) {
        let Some(algorithm) = xml::child(node, "algorithm") else { return };
        let id = attribute(algorithm, "kisaoID").unwrap_or_default();
        match id.rsplit([':', '_']).next().and_then(|digits| digits.parse().ok()) {
            Some(number) if STOCHASTIC.contains(&number) => self.method = Some(Method::Exact),
            Some(number) if DETERMINISTIC.contains(&number) => self.method = Some(Method::Ode),
            _ => self.passed_over.push(format!("the algorithm `{}`", excerpt(id))),
        }
        if !members(algorithm, "listOfAlgorithmParameters").is_empty() {
            self.passed_over.push("the parameters of the algorithm".to_owned());
        }
    }
}
