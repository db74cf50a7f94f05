use std::rc::Rc;

use cwc_formats::link::Link;
use cwc_lessons::class::Viewed;

use super::*;
use crate::platform::storage::{Memory, Site};

const OWN: &str = "# Own\n```model\ninit a\n```\n```check\ninit b # B.\n```\n```model\ninit c\n```\n```check\ninit d # D.\n```";

fn records(storage: &Rc<Memory>) -> Records<Rc<Memory>> {
    Records::new(Site::new(storage.clone(), "/a/"))
}

fn draft(lesson: &str, part: &str, source: &str) -> (String, Draft) {
    let options = vec![("lesson".into(), lesson.into()), ("lesson-part".into(), part.into())];
    (String::new(), Draft { link: Link { source: source.into(), options }, ..Draft::default() })
}

#[test]
fn the_latest_draft_of_each_exercise_is_its_answer() {
    let start = Lesson::from_option("rules").unwrap().exercises[0].model.clone();
    let drafts = vec![
        draft(OWN, "2", "new"),
        draft("rules", "1", &start),
        draft(&OWN.replace("B.", "Older."), "1", "first"),
        draft(OWN, "2", "old"),
        draft("rules", "1", "given up"),
        draft("atoms", "9", "init a"),
    ];
    let work = own_work(&begun(drafts).collect::<Vec<_>>(), &records(&Rc::default()));
    let texts =
        |work: &Work| work.answers.iter().map(|it| it.text.clone()).collect::<Vec<_>>().join(", ");
    let found: Vec<_> =
        work.iter().map(|(lesson, work)| format!("{}: {}", lesson.title, texts(work))).collect();
    assert_eq!(found, ["Atoms and terms: init a", "Own: first, new"]);
}

#[test]
fn an_answer_that_passed_is_handed_in_whatever_was_tried_after_it() {
    let (mut records, mut work) = (records(&Rc::default()), Work::new(&Lesson::read(OWN).unwrap()));
    let answer = work.entry(Task::Exercise(0));
    (answer.text, answer.was_solved) = ("init b".into(), true);
    records.set_work(&work);
    let drafts: Vec<_> = begun(vec![draft(OWN, "1", "init later")]).collect();
    assert_eq!(own_work(&drafts, &records)[0].1, work);
}

#[test]
fn the_frozen_record_of_version_1_is_read() {
    let storage = Rc::<Memory>::default();
    let stored =
        "cwc-work 1\nlesson rates Rates\nquestion 1 unseen solved 6\nexercise 1 seen open \n";
    storage.set("cwc:/a/#work.rates", stored);
    storage.set("cwc.lesson.atoms", "done");
    let work = records(&storage).work(&Lesson::from_option("rates").unwrap());
    let states: Vec<_> =
        work.answers.iter().map(|it| (it.task, &*it.text, it.viewed, it.was_solved)).collect();
    assert_eq!(
        states,
        [(Task::Question(0), "6", Viewed::No, true), (Task::Exercise(0), "", Viewed::Yes, false)]
    );
    assert_eq!(records(&storage).all_done(), ["atoms"]);
}

#[test]
fn restoring_adds_and_a_full_storage_loses_nothing_while_the_tab_lasts() {
    let (lesson, storage) = (Lesson::read(OWN).unwrap(), Rc::<Memory>::default());
    let (mut old, mut own) = (records(&Rc::default()), records(&storage));
    storage.is_full.set(true);
    for (exercise, records, text) in [(0, &mut old, "# Old"), (1, &mut own, "# New")] {
        let mut work = Work::new(&lesson);
        work.view_solution(exercise);
        records.set_work(&work);
        records.set_writing("1", text);
    }
    for (key, text) in [old.for_backup(), old.for_backup()].concat() {
        own.restore(&key, &text);
    }
    assert_eq!(own.writings(), [("1".into(), "# New".into()), ("1+".into(), "# Old".into())]);
    assert_eq!(own.work(&lesson).answers.iter().filter(|it| it.viewed == Viewed::Yes).count(), 2);
    assert!(own.has_unsaved());
}
