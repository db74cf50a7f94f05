//! What the browser keeps of the course, beside the drafts.
//!
//! | Key | Holds |
//! |---|---|
//! | `work.<lesson>` | The line `cwc-work 1`, and a [`Work`] |
//! | `lesson.<lesson>` | `done` |
//! | `writing.<id>` | The Markdown of a lesson that the user is writing |
//! | `student` | The name of the last hand-in |
//! | `lessons-seen` | `yes`, once a lesson has been opened |

use cwc_lessons::Lesson;
use cwc_lessons::class::Work;

use crate::platform::storage::{Local, Site, Storage};

const WORK: &str = "work.";
const WORK_HEADER: &str = "cwc-work 1\n";
const DONE: &str = "lesson.";
const WRITING: &str = "writing.";
const STUDENT: &str = "student";
const SEEN: &str = "lessons-seen";

pub struct Records<S> {
    storage: Site<S>,
    /// What the storage refused. It lasts as long as the tab.
    unsaved: Vec<(String, String)>,
}

impl Default for Records<Local> {
    fn default() -> Self {
        Records::new(Site::default())
    }
}

fn decode(stored: &str) -> Option<Work> {
    Work::decode_all(stored.strip_prefix(WORK_HEADER)?)?.pop()
}

impl<S: Storage> Records<S> {
    pub(super) fn new(storage: Site<S>) -> Self {
        Records { storage, unsaved: Vec::new() }
    }

    fn get(&self, key: &str) -> Option<String> {
        let unsaved = self.unsaved.iter().find(|entry| entry.0 == key);
        unsaved.map(|entry| entry.1.clone()).or_else(|| self.storage.get(key))
    }

    fn set(&mut self, key: &str, text: &str) {
        self.unsaved.retain(|entry| entry.0 != key);
        if !self.storage.set(key, text) {
            self.unsaved.push((key.to_owned(), text.to_owned()));
        }
    }

    /// The rest of each key that starts so, in order, with its text.
    fn list(&self, prefix: &str) -> Vec<(String, String)> {
        let mut entries: Vec<(String, String)> = Vec::new();
        for key in self.storage.keys().iter().chain(self.unsaved.iter().map(|entry| &entry.0)) {
            if let Some(name) = key.strip_prefix(prefix)
                && let Err(at) = entries.binary_search_by(|entry| entry.0.as_str().cmp(name))
                && let Some(text) = self.get(key)
            {
                entries.insert(at, (name.to_owned(), text));
            }
        }
        entries
    }

    pub fn has_unsaved(&self) -> bool {
        self.unsaved.iter().any(|entry| entry.0 != SEEN)
    }

    pub fn is_newcomer(&self) -> bool {
        self.get(SEEN).is_none() && self.all_done().is_empty()
    }

    pub fn note_visit(&mut self) {
        self.set(SEEN, "yes");
    }

    pub fn work(&self, lesson: &Lesson) -> Work {
        let stored = self.get(&format!("{WORK}{}", lesson.key));
        stored.as_deref().and_then(decode).unwrap_or_else(|| Work::new(lesson))
    }

    pub fn set_work(&mut self, work: &Work) {
        self.set(&format!("{WORK}{}", work.key), &format!("{WORK_HEADER}{}", work.encode()));
    }

    /// It is read afresh, because another tab may have added to it.
    pub fn change_work(&mut self, lesson: &Lesson, change: &dyn Fn(&mut Work)) {
        let mut work = self.work(lesson);
        change(&mut work);
        self.set_work(&work);
        if work.completes(lesson) {
            self.set_done(&lesson.key);
        }
    }

    pub fn is_done(&self, key: &str) -> bool {
        self.get(&format!("{DONE}{key}")).is_some()
    }

    pub fn set_done(&mut self, key: &str) {
        self.set(&format!("{DONE}{key}"), "done");
    }

    pub fn all_done(&self) -> Vec<String> {
        self.list(DONE).into_iter().map(|entry| entry.0).collect()
    }

    pub fn student(&self) -> String {
        self.get(STUDENT).unwrap_or_default()
    }

    pub fn set_student(&mut self, name: &str) {
        self.set(STUDENT, name);
    }

    /// With their ids, the oldest first.
    pub fn writings(&self) -> Vec<(String, String)> {
        self.list(WRITING)
    }

    /// An empty text removes it.
    pub fn set_writing(&mut self, id: &str, text: &str) {
        let key = format!("{WRITING}{id}");
        if text.is_empty() {
            self.unsaved.retain(|entry| entry.0 != key);
            self.storage.remove(&key);
        } else {
            self.set(&key, text);
        }
    }

    pub fn for_backup(&self) -> Vec<(String, String)> {
        let entries = |prefix| {
            self.list(prefix).into_iter().map(move |(name, text)| (format!("{prefix}{name}"), text))
        };
        [WORK, WRITING, STUDENT].into_iter().flat_map(entries).collect()
    }

    /// Adds an entry of [`Records::for_backup`], and loses nothing that is here.
    pub fn restore(&mut self, key: &str, text: &str) {
        match self.get(key) {
            Some(own) if own == text => {}
            Some(_) if key.starts_with(WRITING) => self.restore(&format!("{key}+"), text),
            Some(own) => {
                if let (Some(mut own), Some(other)) = (decode(&own), decode(text)) {
                    own.merge(other);
                    self.set_work(&own);
                }
            }
            None if [WORK, WRITING, STUDENT].iter().any(|it| key.starts_with(it)) => {
                self.set(key, text)
            }
            None => {}
        }
    }
}
