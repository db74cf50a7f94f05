use super::{plots, review, review_against, review_repeats};

/// What is kept of the options, and what is said about the others.
fn reviewed(options: &str) -> (String, Vec<String>) {
    let pairs = options.split('&').filter_map(|option| option.split_once('='));
    let mut pairs = pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
    let complaints = review(&mut pairs, &["plot", "chain"]);
    let kept: Vec<_> = pairs.iter().map(|(key, value)| format!("{key}={value}")).collect();
    (kept.join("&"), complaints)
}

#[test]
fn sound_options_pass_in_silence() {
    let options = "seed=18446744073709551615&tab=chain&speed=max&embed=&chain=long-run&chain-runs=2\
        &chain-reach=count(a) > 1&ensemble-time=1e-3&lesson=atoms&plot-hide=a,b&plot-log=1\
        &plot-phase=a,b&ensemble-histogram-log=0";
    assert_eq!(reviewed(options), (options.to_owned(), Vec::new()));
}

#[test]
fn an_option_with_two_values_names_both() {
    let said = |fragment| review_repeats(&cwc_formats::link::open_options(fragment), &[]);
    let expected = "The link's “seed=7” is left out: it also has “seed=8”.";
    assert_eq!(said("example=virus&seed=7&embed=1&seed=8"), [expected]);
    assert!(said("example=virus&seed=7&seed=7&seed=eight").is_empty());
}

#[test]
fn every_other_option_is_named_with_its_cause() {
    for (option, cause) in [
        ("seed=seven", "whole number"),
        ("seed=-1", "whole number"),
        ("seed=18446744073709551616", "whole number"),
        ("tab=plots", "one of plot, chain"),
        ("speed=5", "one of 1, 3, 10"),
        ("embed=false", "one of 0, 1"),
        ("predict=yes", "one of 0, 1"),
        ("chain=graph", "one of states"),
        ("chain-runs=many", "whole number"),
        ("plot-log=yes", "one of 0, 1"),
        ("plot-phase=a", "two names"),
        ("graph-hide=a", "no such option"),
        ("chain-runs=99", "from 0 to 3"),
        ("chain-trials=5", "from 0 to 4"),
        ("ensemble-band=3", "from 0 to 2"),
        ("ensemble-surface=2", "from 0 to 1"),
        ("sead=7", "no such option"),
    ] {
        let (kept, complaints) = reviewed(&format!("{option}&speed=3"));
        assert_eq!((kept.as_str(), complaints.len()), ("speed=3", 1), "{option}");
        assert!(complaints[0].contains(option) && complaints[0].contains(cause), "{complaints:?}");
    }
    assert_eq!(reviewed(&"a=1&".repeat(9)).1[4..][1], "So are 4 more.");
}

#[test]
fn any_names_come_back_from_a_list() {
    let names = ["a, b", "100%", "%2C", "é&="].map(String::from);
    assert_eq!(plots::names(&plots::joined(&names)), names);
}

#[test]
fn a_position_must_lie_in_the_list_that_the_model_gives() {
    let source = "param j = 1\nparam k = 1\ninit a b\nsweep j = 1, 2\nsweep k = 1, 2, 3\nsimulate samples 10";
    let model = cwc_syntax::compile(source).unwrap();
    for (key, last) in [("chain-curve", 1), ("chain-time", 10), ("ensemble-second", 2)] {
        let mut options = [last, last + 1].map(|at| (key.to_owned(), at.to_string())).to_vec();
        let complaints = review_against(&mut options, &model);
        assert_eq!(options, [(key.to_owned(), last.to_string())]);
        assert!(complaints[0].ends_with(&format!("from 0 to {last}.")), "{complaints:?}");
    }
}
