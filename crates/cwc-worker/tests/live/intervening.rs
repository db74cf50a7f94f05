//! Events that are written into the source of a paused run.

use cwc_worker::check::{Edit, Intervention, revise};
use cwc_worker::live::{Cause, Command, Extras, Pace, Phase};

use crate::{CELLS, Page, straight_run};

const INSTANT: Command = Command::Want(Extras { log: false, instant: true, histogram: None });

/// Does what the page does, and gives the new source.
fn intervene(page: &mut Page, source: &str, what: Intervention) -> Result<String, String> {
    page.ask(INSTANT);
    let time = page.frame.instant.as_ref().unwrap().time;
    let revision = revise(source, &[Edit::Event(time, what)]);
    let source = revision.source.ok_or_else(|| revision.refusals[0].to_string())?;
    page.ask(Command::Load { source: source.clone(), seed: 5, pace: Some(Pace::UpToEvent(time)) });
    Ok(source)
}

fn add(atoms: &str) -> Intervention {
    Intervention::Add(atoms.to_owned())
}

#[test]
fn the_run_goes_on_from_where_it_was_and_its_source_tells_it() {
    let mut page = Page::with(CELLS);
    page.ask(Command::Run(Pace::FlatOut));
    page.ask(Command::Show(3000));
    let (before, time) = (page.table.clone(), page.frame.shown.earlier_time.unwrap());
    let once = intervene(&mut page, CELLS, add("100*a")).unwrap();
    assert_eq!((&page.frame.phase, page.frame.progress.steps()), (&Phase::Paused, 3000));
    assert_eq!(page.frame.shown.last.as_ref().unwrap().cause, Cause::Events(vec![0]));
    assert!(page.table.len() > 10 && before.starts_with(&page.table));
    let written = once.lines().last().unwrap();
    assert!(written.len() < "event change1: at 12.345678 do add 100*a".len(), "{written}");
    assert!((0.0..0.02).contains(&(page.frame.progress.time - time)));
    let twice = intervene(&mut page, &once, add("a in m")).unwrap();
    assert_eq!(page.frame.shown.last.as_ref().unwrap().cause, Cause::Events(vec![0, 1]));
    page.ask(Command::Run(Pace::FlatOut));
    assert_ne!(page.table, before);
    assert_eq!((page.table, page.text), straight_run(&twice, f64::INFINITY));
}

#[test]
fn no_intervention_in_the_gallery_changes_what_came_before_it() {
    let (mut tried, mut changed) = (0, Vec::new());
    for example in cwc_teach::gallery::examples() {
        let source = example.source;
        let model = cwc_syntax::compile(source).unwrap();
        let params = model.params.iter().map(|it| Intervention::SetParam(it.name.clone(), 0.125));
        let atoms = model.alphabet.names().iter().map(|it| add(&cwc_core::quote(it)));
        for what in params.chain(atoms).chain([add("newcomer")]) {
            let mut page = Page::with(source);
            (0..60).for_each(|_| page.ask(Command::Step));
            page.ask(Command::Back);
            let (term, steps) = (page.text.clone(), page.frame.shown.steps);
            if intervene(&mut page, source, what.clone()).is_ok() && steps > 0 {
                tried += 1;
                page.ask(Command::Back);
                if page.text != term || page.frame.progress.steps() != steps {
                    changed.push(format!("{:?}: {what:?}", model.title));
                }
            }
        }
    }
    assert!(tried > 100 && changed.is_empty(), "{tried}: {changed:#?}");
}

#[test]
fn a_run_that_is_stuck_or_has_not_begun_can_be_fed() {
    let source = "init 2*a\nrule a => b";
    let mut page = Page::with(source);
    let fed = intervene(&mut page, source, add("a")).unwrap();
    assert_eq!(
        (&*page.text, &*fed),
        ("3*a", &*format!("{source}\nevent change1: at 0 do add a\n"))
    );
    page.ask(Command::Run(Pace::FlatOut));
    intervene(&mut page, &fed, add("4*a")).unwrap();
    assert_eq!((&*page.text, &page.frame.phase), ("4*a 3*b", &Phase::Paused));
}

#[test]
fn what_would_do_nothing_or_is_no_term_is_refused_with_its_cause() {
    let source = "param n = 2\ninit n*a\nrule a => b";
    for (what, cause) in [
        (add("(m | ~X)"), "is a variable"),
        (add("0"), "nothing to add"),
        (add("2.5*a"), "whole number"),
        (Intervention::SetParam("n".into(), 3.0), "only used before the run starts"),
        (Intervention::SetParam("k".into(), 3.0), "no param `k`"),
    ] {
        let refusal = intervene(&mut Page::with(source), source, what).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
