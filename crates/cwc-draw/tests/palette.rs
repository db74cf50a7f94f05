use cwc_draw::Theme;
use cwc_draw::palette::{self, SLOTS};

fn channel(css: &str, at: usize) -> f64 {
    let value = f64::from(u8::from_str_radix(&css[at..at + 2], 16).unwrap()) / 255.0;
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

fn contrast(a: &str, b: &str) -> f64 {
    let luminance = |css: &str| {
        0.2126 * channel(css, 1) + 0.7152 * channel(css, 3) + 0.0722 * channel(css, 5) + 0.05
    };
    (luminance(a) / luminance(b)).max(luminance(b) / luminance(a))
}

#[test]
fn names_and_curves_have_the_contrast_that_wcag_asks() {
    let themes = [(Theme::Light, "#f6f4ef", "#fffefb"), (Theme::Dark, "#14181c", "#1b2126")];
    for (theme, page, surface) in themes {
        for slot in 0..SLOTS {
            let (text, fill) = (palette::text(theme, slot), palette::fill(theme, slot));
            assert!(contrast(text, page).min(contrast(text, surface)) >= 4.5, "{text}");
            assert!(contrast(fill, surface) >= 3.0, "{fill}");
        }
    }
}

#[test]
fn a_curve_takes_its_atoms_colour_and_no_two_look_alike() {
    let source = "init a (m | b)\nobserve sum = count(a) + count(b)\nobserve x = count(a)\n\
                  observe y = count(b)\nobserve z = count(a)";
    let model = cwc_syntax::compile(source).unwrap();
    let of = |name| palette::slot(model.alphabet.get(name).unwrap());
    let slots = palette::curve_slots(&model);
    assert_eq!(slots[..3], [of("m"), of("a"), of("b")]);
    assert!(slots[3] < SLOTS && !slots[..3].contains(&slots[3]));
}

/// Linear red, green and blue as seen with all three cones, and roughly as seen without the first
/// and without the second.
fn as_seen(css: &str) -> [[f64; 3]; 3] {
    let [r, g, b] = [1, 3, 5].map(|at| channel(css, at));
    let (protan, deutan) = (0.1124 * r + 0.8876 * g, 0.2928 * r + 0.7072 * g);
    [[r, g, b], [protan, protan, b + 0.004 * (r - g)], [deutan, deutan, b - 0.0223 * (r - g)]]
}

#[test]
fn the_first_kinds_of_membrane_differ_for_colour_blind_readers() {
    for theme in [Theme::Light, Theme::Dark] {
        for (one, other) in (0..5).flat_map(|one| (0..one).map(move |other| (one, other))) {
            let [a, b] = [one, other].map(|kind| as_seen(palette::membrane(theme, kind)));
            for (a, b) in a.iter().zip(b) {
                let level = |linear: f64| linear.max(0.0).powf(1.0 / 2.2);
                let apart =
                    (0..3).map(|at| (level(a[at]) - level(b[at])).powi(2)).sum::<f64>().sqrt();
                assert!(apart > 0.15, "{theme:?}, kinds {one} and {other}: {apart}");
            }
        }
    }
}
