use super::Scale;

#[test]
fn every_position_has_a_value_that_leads_back_to_it() {
    for (start, is_whole) in
        [(5.0, true), (0.0, true), (138_238.0, true), (8e-5, false), (0.0, false), (-3.0, false)]
    {
        let scale = Scale::around(start, is_whole);
        assert!((0.0..=scale.steps()).contains(&scale.position(start)));
        for position in (0..=scale.steps() as u32).map(f64::from) {
            assert_eq!(scale.position(scale.value(position)), position, "{scale:?}");
            assert!(!is_whole || scale.value(position).fract() == 0.0);
        }
    }
}

#[test]
fn every_value_that_an_example_suggests_is_on_its_slider() {
    let mut suggestions = 0;
    for example in cwc_teach::gallery::examples() {
        let words: Vec<&str> = example.source.split([' ', ',', '\n']).collect();
        for at in (0..words.len()).filter(|&at| words[at] == "slide") {
            let model = cwc_syntax::compile(example.source).unwrap();
            let param = model.params.iter().find(|param| param.name == words[at + 1]).unwrap();
            let number = |word: &&str| word.trim_end_matches('.').parse::<f64>().ok();
            let (scale, value) = (
                Scale::around(param.value, param.whole),
                words[at..].iter().find_map(number).unwrap(),
            );
            let position = scale.position(value).clamp(0.0, scale.steps());
            let slack = if words[at..at + 6].contains(&"about") { 0.05 * value } else { 0.0 };
            assert!((scale.value(position) - value).abs() <= slack, "{}", example.name);
            suggestions += 1;
        }
    }
    assert!(suggestions >= 5);
}
