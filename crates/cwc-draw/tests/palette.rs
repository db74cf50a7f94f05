use cwc_draw::Theme;
use cwc_draw::palette::{self, SLOTS};

fn contrast(a: &str, b: &str) -> f64 {
    let luminance = |css: &str| {
        let channel = |at: usize| {
            let value = f64::from(u8::from_str_radix(&css[at..at + 2], 16).unwrap()) / 255.0;
            if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
        };
        0.2126 * channel(1) + 0.7152 * channel(3) + 0.0722 * channel(5) + 0.05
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
    assert_eq!(palette::curve_slots(&model), [of("m"), of("a"), of("b"), of("a") + SLOTS]);
}
