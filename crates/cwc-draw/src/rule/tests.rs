use super::RulePicture;
use super::block::{Block, Part};
use crate::{Pane, Rect, Size, Theme};

const RULES: [&str; 19] = [
    "Pi (pore ~x | ~X) <=> (pore ~x | Pi ~X) @ diffusion, 0.5",
    "0 => food",
    "(virus ~v | ~V) => 0 @ 0.03 in top",
    "a a ~X |-> a c ~X",
    "a |-> 0 in m",
    "e a <-> e b @ 5, 2",
    "dark -> lit in cell",
    "(cell ~x | ~X) => 2*(cell ~x | ~X)",
    "(cell ~x | 4*food ~X) => (cell ~x | ~X) (cell ~x |) @= 1",
    "(cell ~x | ~X) => ~X",
    "(a ~x | ~X) (b ~y | ~Y) => (a ~x b ~y | ~X ~Y)",
    "(~x | ~X (a ~y | ~Y)) => ~Y (a ~y ~x | ~X)",
    "(I ~z | (CD31 M ~x | ~X) (CD31 N A ~y | ~Y) ~Z) => (M ~x | ~X (phago ~z | (CD31 N A ~y | ~Y) ~Z))",
    "head (r |) => head (blank | (r |)) 1000*(|)",
    "(a b c d e f g h ~x | ~X) => (5*~x | 7*~X) @ diffusion * count(a) / (1 + count(b) + count(c))",
    "\"<b>&\" an_atom_with_a_name_that_goes_on_and_on_and_on => \"\"",
    "(cell ~x | ~X) => 2*(cell 0.5*~x | 0.5*~X)",
    "(drop | ~X) => (drop | p*~X) (drop | [1-p]*~X) [poisson(2)]*(m | a) with p = uniform(0, 1)",
    "gene -> gene [geometric(8)]*P",
];

fn picture(rule: &str) -> RulePicture {
    let model = cwc_syntax::compile(&format!("param diffusion = 1\nrule r: {rule}")).unwrap();
    RulePicture::of(&model, 0, true).unwrap()
}

fn words(rule: &str) -> String {
    let figure = picture(rule).figure(Theme::Light);
    figure.texts().skip(1).map(|text| text.text.as_str()).collect::<Vec<_>>().join(" ")
}

fn huge_rules() -> [String; 3] {
    let many = |item: fn(usize) -> String| (0..2000).map(item).collect::<String>();
    let (atoms, cells) = (many(|n| format!("a{n} ")), many(|n| format!("(m ~x{n} | ~X{n}) ")));
    let nest = format!("{}~X{}", "(m | ".repeat(5000), ")".repeat(5000));
    [
        format!("({atoms} ~x | {atoms} ~X) => {atoms}"),
        format!("{cells} => 0"),
        format!("{nest} => ~X"),
    ]
}

#[test]
fn both_sides_and_the_rates_are_there_in_reading_order() {
    assert_eq!(words(RULES[0]), "Pi ~X pore ~x diffusion 0.5 Pi ~X pore ~x");
    assert_eq!(words(RULES[1]), "∅ 1 food only at the top level");
    assert_eq!(words(RULES[4]), "a m … 1 m … matches a whole content · only inside m");
    assert_eq!(words("a -> 9*b"), "… a … 1 … b 9 … on a wrap");
    assert!(words(RULES[8]).contains("food 4 ~X cell ~x @= 1"));
}

#[test]
fn the_caption_says_what_becomes_of_each_variable() {
    for (rule, caption) in [
        (RULES[0], ""),
        ("(m | ~X) => (n | a ~X)", ""),
        ("(a ~x | ~X) (b ~y | ~Y) => (b ~y | ~Y (a ~x | ~X))", ""),
        ("(~x | ~X) => (~x | (v | ~X))", "~X moves"),
        (RULES[2], "only at the top level. ~v and ~V are dropped"),
        (RULES[7], "~x and ~X are copied"),
        (RULES[8], "~x is copied"),
        (RULES[9], "~x is dropped. ~X moves"),
        (RULES[10], "~y and ~Y move"),
        (RULES[11], "~y and ~Y move"),
    ] {
        assert_eq!(picture(rule).caption, caption, "{rule}");
    }
}

#[test]
fn one_direction_of_a_reversible_rule_has_one_arrow() {
    let model = cwc_syntax::compile("rule a <=> b\nrule b => c").unwrap();
    let arrows = |rule, both_ways| {
        let picture = RulePicture::of(&model, rule, both_ways)?;
        Some(
            picture.arrangements[0]
                .parts
                .iter()
                .filter(|it| matches!(it.1, Part::Arrow(_)))
                .count(),
        )
    };
    assert_eq!([arrows(0, true), arrows(0, false), arrows(1, true)], [Some(2), Some(1), Some(1)]);
    assert_eq!(arrows(3, true), None);
}

#[test]
fn a_membrane_has_the_colour_of_its_kind_unless_it_can_be_of_several() {
    let source = "init (CD31 M |) (CD31 N V |) (CD31 N A |)\n\
                  rule (CD31 M ~x |) (N ~y |) (A ~z |) => (M ~x |) (CD31 N V |) (~y ~z |)";
    let picture = RulePicture::of(&cwc_syntax::compile(source).unwrap(), 0, false).unwrap();
    let kinds = picture.arrangements[0].parts.iter().filter_map(|part| match part.1 {
        Part::Membrane(kind) => Some(kind),
        _ => None,
    });
    assert_eq!(kinds.collect::<Vec<_>>(), [Some(0), None, Some(2), Some(1), Some(0), None]);
}

/// Beads and regions are clear of one another, and of every membrane that they do not sit on.
fn assert_parts_are_apart(block: &Block, rule: &str) {
    let rects = |is_wanted: fn(&Part) -> bool| {
        let parts = block.parts.iter().filter(move |part| is_wanted(&part.1));
        parts.map(|&([x, y, width, height], _)| Rect::new(x, y, width, height)).collect::<Vec<_>>()
    };
    let items = rects(|part| matches!(part, Part::Bead(_) | Part::Stretch(_) | Part::Region(_)));
    for (at, item) in items.iter().enumerate() {
        assert!(items[..at].iter().all(|other| !other.overlaps(*item)), "{rule}");
        for membrane in rects(|part| matches!(part, Part::Membrane(_))) {
            let sits = membrane.distance(0.0, item.centre()).abs() < 1e-6;
            let is_inside = membrane.distance(0.0, item.centre()) < -item.height / 2.0;
            assert!(sits || is_inside || !membrane.overlaps(*item), "{rule}");
        }
    }
}

#[test]
fn nothing_collides_or_is_cut_off_in_any_pane() {
    for rule in RULES.map(String::from).into_iter().chain(huge_rules()) {
        let (picture, rule) = (picture(&rule), &rule[..rule.len().min(80)]);
        picture.arrangements.iter().for_each(|block| assert_parts_are_apart(block, rule));
        let scene = |width, height| {
            picture.scene(Theme::Dark, Pane { size: Size::new(width, height), ..Pane::default() })
        };
        for scene in [scene(560.0, 110.0), scene(200.0, 300.0), picture.figure(Theme::Light)] {
            let labels: Vec<_> = scene.texts().map(|text| text.bounds().grown(-0.01)).collect();
            for (at, label) in labels.iter().enumerate() {
                assert!(label.x >= 0.0 && label.right() <= scene.size.width, "{rule}");
                assert!(label.y >= 0.0 && label.bottom() <= scene.size.height, "{rule}");
                assert!(labels[..at].iter().all(|other| !other.overlaps(*label)), "{rule}");
            }
        }
    }
}

#[test]
fn a_nested_rule_asks_for_the_height_at_which_it_can_be_read() {
    let (picture, size) = (picture(RULES[12]), Size::new(345.0, 95.0));
    let smallest = |size| {
        let scene = picture.scene(Theme::Light, Pane { size, ..Pane::default() });
        scene.texts().map(|text| text.size).fold(f64::INFINITY, f64::min)
    };
    let height = picture.height_needed(Pane { size, ..Pane::default() });
    assert!(smallest(size) < 6.0 && smallest(Size { height, ..size }) > 7.5 && height < 200.0);
}

#[test]
fn a_huge_rule_is_bounded_and_says_what_is_left_out() {
    let [atoms, cells, nest] = huge_rules().map(|rule| words(&rule));
    assert!(atoms.contains("~X +1,991 more") && atoms.contains("~x +1,995 more"), "{atoms}");
    assert!(
        cells.contains("+1,996 more") && cells.contains("and 3,997 more are dropped"),
        "{cells}"
    );
    assert_eq!(nest, "+1 more m m m m 1 ~X ~X moves");
    assert!([atoms, cells].iter().all(|words| words.len() < 400));
}

#[test]
fn names_stay_text_in_an_export() {
    let svg = picture(RULES[15]).figure(Theme::Light).svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some("<b>&")));
}

#[test]
fn shares_and_draws_are_written_at_their_items() {
    assert!(words(RULES[16]).contains("2 × 0.5 × ~X cell 0.5 × ~x"), "{}", words(RULES[16]));
    for expected in ["[1-p] × ~X", "poisson(2) ×", "~X is shared out", "with p = uniform(0, 1)"] {
        assert!(words(RULES[17]).contains(expected), "{}", words(RULES[17]));
    }
    assert!(words(RULES[18]).contains("geometric(8) × P"), "{}", words(RULES[18]));
}
