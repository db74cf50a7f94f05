//! The models that the user has edited, one entry of the storage each.
//!
//! An entry is the line `cwc-model 1`, lines of `key=value`, an empty line, and the source as typed.

use cwc_formats::link::Link;

use super::storage::Storage;

const PREFIX: &str = "cwc.model.";
const HEADER: &str = "cwc-model 1\n";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Draft {
    /// Empty while it goes by its title.
    pub name: String,
    pub title: String,
    /// Milliseconds since 1970.
    pub modified: u64,
    pub link: Link,
}

impl Draft {
    pub fn label(&self) -> &str {
        if self.name.is_empty() { &self.title } else { &self.name }
    }

    fn encode(&self) -> String {
        let escape = |text: &str| text.replace('%', "%25").replace('\n', "%0A").replace('=', "%3D");
        let mut out = format!(
            "{HEADER}name={}\ntitle={}\nmodified={}\n",
            escape(&self.name),
            escape(&self.title),
            self.modified
        );
        for (key, value) in &self.link.options {
            out += &format!("option.{}={}\n", escape(key), escape(value));
        }
        out + "\n" + &self.link.source
    }

    /// `None` for an entry of another version, which is then left alone.
    fn decode(stored: &str) -> Option<Draft> {
        let unescape =
            |text: &str| text.replace("%3D", "=").replace("%0A", "\n").replace("%25", "%");
        let (head, source) = stored.strip_prefix(HEADER)?.split_once("\n\n")?;
        let mut draft = Draft {
            link: Link { source: source.to_owned(), options: Vec::new() },
            ..Draft::default()
        };
        for (key, value) in head.split('\n').filter_map(|line| line.split_once('=')) {
            match key {
                "name" => draft.name = unescape(value),
                "title" => draft.title = unescape(value),
                "modified" => draft.modified = value.parse().unwrap_or(0),
                _ => draft.link.options.extend(
                    key.strip_prefix("option.").map(|key| (unescape(key), unescape(value))),
                ),
            }
        }
        Some(draft)
    }
}

/// One tab's view of the drafts.
#[derive(Default)]
pub struct Drafts {
    /// The draft being edited, and its source as this tab last read or wrote it.
    current: Option<(String, String)>,
    /// Drafts that the storage refused. They last as long as the tab.
    unsaved: Vec<(String, Draft)>,
}

impl Drafts {
    pub fn current(&self) -> Option<&str> {
        self.current.as_ref().map(|current| current.0.as_str())
    }

    /// Whether another tab has saved other text under the current draft's id.
    pub fn is_overwritten(&self, storage: &dyn Storage) -> bool {
        let differs = |(id, seen): &(String, String)| {
            self.get(storage, id).is_some_and(|stored| stored.link.source != *seen)
        };
        self.current.as_ref().is_some_and(differs)
    }

    pub fn has_unsaved(&self) -> bool {
        !self.unsaved.is_empty()
    }

    pub fn get(&self, storage: &dyn Storage, id: &str) -> Option<Draft> {
        let unsaved = self.unsaved.iter().find(|entry| entry.0 == id).map(|entry| entry.1.clone());
        unsaved.or_else(|| Draft::decode(&storage.get(&format!("{PREFIX}{id}"))?))
    }

    /// Newest first.
    pub fn list(&self, storage: &dyn Storage) -> Vec<(String, Draft)> {
        let stored =
            storage.keys().into_iter().filter_map(|key| Some(key.strip_prefix(PREFIX)?.to_owned()));
        let mut list: Vec<(String, Draft)> = Vec::new();
        for id in self.unsaved.iter().map(|entry| entry.0.clone()).chain(stored) {
            if let Some(draft) =
                self.get(storage, &id).filter(|_| list.iter().all(|entry| entry.0 != id))
            {
                list.insert(
                    list.partition_point(|entry| entry.1.modified > draft.modified),
                    (id, draft),
                );
            }
        }
        list
    }

    pub fn open(&mut self, storage: &dyn Storage, id: &str) -> Option<Link> {
        let link = self.get(storage, id)?.link;
        self.current = Some((id.to_owned(), link.source.clone()));
        Some(link)
    }

    /// The next save starts a new draft.
    pub fn leave(&mut self) {
        self.current = None;
    }

    /// Saves over the current draft, unless there is none or another tab has changed it since: then
    /// under `new_id`. Says whether the storage took it.
    pub fn save(&mut self, storage: &dyn Storage, mut draft: Draft, new_id: String) -> bool {
        let mut id = new_id;
        if let Some((current, seen)) = self.current.take()
            && let Some(stored) = self.get(storage, &current)
        {
            if stored.link.source == seen {
                (id, draft.name) = (current, stored.name);
            } else {
                draft.name = format!("{} (copy)", stored.label());
            }
        }
        self.current = Some((id.clone(), draft.link.source.clone()));
        self.put(storage, id, draft)
    }

    pub fn rename(&mut self, storage: &dyn Storage, id: &str, name: &str) -> bool {
        self.get(storage, id).is_none_or(|draft| {
            self.put(storage, id.to_owned(), Draft { name: name.trim().to_owned(), ..draft })
        })
    }

    pub fn put(&mut self, storage: &dyn Storage, id: String, draft: Draft) -> bool {
        self.unsaved.retain(|entry| entry.0 != id);
        let saved = storage.set(&format!("{PREFIX}{id}"), &draft.encode());
        self.unsaved.extend((!saved).then_some((id, draft)));
        saved
    }

    pub fn delete(&mut self, storage: &dyn Storage, id: &str) {
        self.unsaved.retain(|entry| entry.0 != id);
        storage.remove(&format!("{PREFIX}{id}"));
    }
}

#[cfg(test)]
mod tests {
    use std::cell::{Cell, RefCell};
    use std::collections::BTreeMap;

    use super::*;

    #[derive(Default)]
    struct Memory {
        entries: RefCell<BTreeMap<String, String>>,
        is_full: Cell<bool>,
    }

    impl Storage for Memory {
        fn get(&self, key: &str) -> Option<String> {
            self.entries.borrow().get(key).cloned()
        }

        fn set(&self, key: &str, value: &str) -> bool {
            if !self.is_full.get() {
                self.entries.borrow_mut().insert(key.into(), value.into());
            }
            !self.is_full.get()
        }

        fn remove(&self, key: &str) {
            self.entries.borrow_mut().remove(key);
        }

        fn keys(&self) -> Vec<String> {
            self.entries.borrow().keys().cloned().collect()
        }
    }

    fn draft(source: &str, modified: u64) -> Draft {
        Draft {
            title: "Cells".into(),
            modified,
            link: Link { source: source.into(), options: Vec::new() },
            ..Draft::default()
        }
    }

    fn listed(drafts: &Drafts, storage: &Memory) -> Vec<String> {
        drafts
            .list(storage)
            .iter()
            .map(|(id, draft)| format!("{id} {}: {}", draft.label(), draft.link.source))
            .collect()
    }

    #[test]
    fn the_frozen_sample_of_version_1_opens_whole() {
        let stored = "cwc-model 1\nname=50%25 done\ntitle=Cells\nmodified=1797728400000\noption.seed=7\noption.lesson=# A%0Ab%3Dc\n\ninit a\n\nrule a => b\n";
        let options = vec![("seed".into(), "7".into()), ("lesson".into(), "# A\nb=c".into())];
        let link = Link { source: "init a\n\nrule a => b\n".into(), options };
        let expected = Draft {
            name: "50% done".into(),
            title: "Cells".into(),
            modified: 1_797_728_400_000,
            link,
        };
        assert_eq!(Draft::decode(stored).as_ref(), Some(&expected));
        assert_eq!(Draft::decode(&expected.encode()), Some(expected));
        assert_eq!(Draft::decode(&stored.replace("model 1", "model 2")), None);
    }

    #[test]
    fn two_tabs_never_overwrite_each_other() {
        let (storage, mut one, mut two) = (Memory::default(), Drafts::default(), Drafts::default());
        one.save(&storage, draft("a", 1), "x".into());
        two.open(&storage, "x").unwrap();
        one.save(&storage, draft("a b", 2), "unused".into());
        two.save(&storage, draft("a c", 3), "y".into());
        two.save(&storage, draft("a c d", 4), "unused".into());
        assert_eq!(listed(&one, &storage), ["y Cells (copy): a c d", "x Cells: a b"]);
    }

    #[test]
    fn a_full_storage_loses_nothing_while_the_tab_lives() {
        let (storage, mut drafts) = (Memory::default(), Drafts::default());
        drafts.save(&storage, draft("a", 1), "x".into());
        storage.is_full.set(true);
        assert!(!drafts.save(&storage, draft("a b", 2), "unused".into()));
        assert_eq!(listed(&drafts, &storage), ["x Cells: a b"]);
        storage.is_full.set(false);
        assert!(drafts.save(&storage, draft("a b c", 3), "unused".into()) && !drafts.has_unsaved());
        assert_eq!(listed(&Drafts::default(), &storage), ["x Cells: a b c"]);
    }
}
