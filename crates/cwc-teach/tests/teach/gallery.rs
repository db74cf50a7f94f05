//! What the descriptions in the gallery claim.

use cwc_sim::{Program, Recorder, Simulation};
use cwc_teach::gallery::{examples, sections};

use crate::{example, means};

#[test]
fn every_example_is_described_tidy_and_runs_to_its_end() {
    assert_eq!(sections().iter().map(|section| section.1.len()).sum::<usize>(), examples().count());
    for example in examples() {
        let checked = cwc_syntax::check(example.source, &[]);
        assert_eq!(checked.diagnostics, [], "{}", example.name);
        assert_eq!(checked.model.title.as_deref(), Some(example.title()));
        assert!(example.about().len() > 40, "{}", example.name);
        assert_eq!(cwc_syntax::format(example.source).unwrap(), example.source);
        let settings = checked.model.settings;
        let mut run =
            Recorder::new(Simulation::new(&Program::new(checked.model), 1, 0).unwrap(), &settings);
        run.advance(f64::INFINITY, 5_000_000, &mut Vec::new()).unwrap();
        assert!(run.finished() && run.simulation().steps() > 0, "{}", example.name);
    }
}

#[test]
fn a_pulse_of_phosphate_lowers_the_target_for_a_while() {
    let [before, during, after] = means(
        &example("phosphate-pulse", &[("diffusion", 0.01)]),
        "target",
        [39e3, 79e3, 120e3],
        20,
    );
    assert!(during < 0.6 * before && after > 0.75 * before, "{before} {during} {after}");
}
