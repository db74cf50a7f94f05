use std::rc::Rc;

use super::*;
use crate::platform::storage::Memory;

fn draft(source: &str, modified: u64) -> Draft {
    Draft {
        title: "Cells".into(),
        modified,
        link: Link { source: source.into(), options: Vec::new() },
        ..Draft::default()
    }
}

/// Another tab on the same storage.
fn tab(storage: &Rc<Memory>) -> Drafts<Rc<Memory>> {
    site(storage, "/a/")
}

fn site(storage: &Rc<Memory>, path: &str) -> Drafts<Rc<Memory>> {
    Drafts::new(Site::new(storage.clone(), path))
}

fn listed(drafts: &Drafts<Rc<Memory>>) -> Vec<String> {
    let line =
        |(id, draft): (String, Draft)| format!("{id} {}: {}", draft.label(), draft.link.source);
    drafts.list().into_iter().map(line).collect()
}

#[test]
fn the_frozen_sample_of_version_1_opens_whole() {
    let stored = "cwc-model 1\nname=50%25 done\ntitle=Cells\nmodified=1797728400000\noption.seed=7\noption.lesson=# A%0Ab%3Dc\n\ninit a\n\nrule a => b\n";
    let options = vec![("seed".into(), "7".into()), ("lesson".into(), "# A\nb=c".into())];
    let link = Link { source: "init a\n\nrule a => b\n".into(), options };
    let expected =
        Draft { name: "50% done".into(), title: "Cells".into(), modified: 1_797_728_400_000, link };
    assert_eq!(Draft::decode(stored).as_ref(), Some(&expected));
    assert_eq!(Draft::decode(&expected.encode()), Some(expected));
    assert_eq!(Draft::decode(&stored.replace("model 1", "model 2")), None);
}

#[test]
fn two_tabs_never_overwrite_each_other() {
    let storage = Rc::default();
    let (mut one, mut two) = (tab(&storage), tab(&storage));
    one.save(draft("a", 1), "x".into());
    two.open("x").unwrap();
    assert!(!two.is_overwritten());
    one.save(draft("a b", 2), "unused".into());
    assert!(two.is_overwritten() && !one.is_overwritten());
    two.save(draft("a c", 3), "y".into());
    two.save(draft("a c d", 4), "unused".into());
    assert_eq!(listed(&one), ["y Cells (copy): a c d", "x Cells: a b"]);
}

#[test]
fn a_full_storage_loses_nothing_while_the_tab_lives() {
    let storage = Rc::default();
    let mut drafts = tab(&storage);
    drafts.save(draft("a", 1), "x".into());
    storage.is_full.set(true);
    drafts.save(draft("a b", 2), "unused".into());
    assert!(drafts.is_refused() && drafts.has_unsaved());
    assert_eq!(listed(&drafts), ["x Cells: a b"]);
    storage.is_full.set(false);
    drafts.save(draft("a b c", 3), "unused".into());
    assert!(!drafts.is_refused() && !drafts.has_unsaved());
    assert_eq!(listed(&tab(&storage)), ["x Cells: a b c"]);
}

#[test]
fn a_name_outlasts_edits_and_a_deletion_that_is_taken_back() {
    let storage = Rc::default();
    let mut drafts = tab(&storage);
    drafts.save(draft("a", 1), "x".into());
    drafts.rename("x", " Homework ");
    drafts.save(draft("a b", 2), "unused".into());
    drafts.leave();
    drafts.save(draft("c", 3), "y".into());
    let deleted = drafts.delete("x").unwrap();
    assert_eq!(storage.keys(), ["cwc:/a/#model.y"]);
    drafts.put("x".into(), deleted);
    assert_eq!(listed(&drafts), ["y Cells: c", "x Homework: a b"]);
}

#[test]
fn a_site_sees_only_its_own_work() {
    let storage = Rc::default();
    site(&storage, "/a/").save(draft("a", 1), "x".into());
    assert_eq!(listed(&site(&storage, "/a/index.html")), ["x Cells: a"]);
    for path in ["/b/", "/", "/index.html", "/a/b/", "/ab/"] {
        let mut other = site(&storage, path);
        assert_eq!(
            (other.list(), other.latest(), other.open("x")),
            (Vec::new(), None, None),
            "{path}"
        );
    }
}

#[test]
fn a_draft_of_the_first_release_stays_whole_on_every_site() {
    let storage: Rc<Memory> = Rc::default();
    storage.set("cwc.model.old", "cwc-model 1\nname=\ntitle=Cells\nmodified=9\n\nold");
    let (mut a, mut b) = (site(&storage, "/a/"), site(&storage, "/b/"));
    assert_eq!(a.latest().as_deref(), Some("old"));
    assert_eq!(a.open("old").unwrap().source, "old");
    a.save(draft("edited", 10), "unused".into());
    assert_eq!(listed(&a), ["old Cells: edited"]);
    assert_eq!((listed(&b), b.latest()), (vec!["old Cells: old".to_owned()], None));

    a.delete("old");
    b.save(draft("b", 1), "x".into());
    assert_eq!(a.list(), []);
    assert_eq!(listed(&b), ["old Cells: old", "x Cells: b"]);
    assert_eq!(b.latest().as_deref(), Some("x"));
    b.delete("old");
    assert_eq!(storage.get("cwc.model.old"), None);
}

#[test]
fn restoring_adds_what_is_missing_and_replaces_nothing() {
    let storage = Rc::default();
    let mut drafts = tab(&storage);
    drafts.put("same".into(), draft("a", 1));
    drafts.put("edited".into(), draft("b c", 5));
    storage.set("cwc:/a/#model.newer", "cwc-model 2");
    let backup = [("same", "a", 1), ("edited", "b", 4), ("lost", "d", 3), ("newer", "e", 2)];
    let mut restore = || backup.map(|(id, source, at)| drafts.restore(id, &draft(source, at)));
    assert_eq!(restore(), [false, true, true, true]);
    assert_eq!(restore(), [false; 4]);
    let expected = [
        "edited Cells: b c",
        "edited+ Cells (from backup): b",
        "lost Cells: d",
        "newer+ Cells (from backup): e",
        "same Cells: a",
    ];
    assert_eq!(listed(&drafts), expected);
}

#[test]
fn a_deletion_makes_room_for_what_was_refused() {
    let storage = Rc::default();
    let mut drafts = tab(&storage);
    drafts.put("x".into(), draft("a", 1));
    storage.is_full.set(true);
    drafts.put("y".into(), draft("b", 2));
    assert_eq!(drafts.unsaved_ids(), ["y"]);
    storage.is_full.set(false);
    drafts.delete("x");
    assert_eq!(
        (drafts.has_unsaved(), listed(&tab(&storage))),
        (false, vec!["y Cells: b".to_owned()])
    );
}
