//! The example models, from `models/gallery`. Each describes itself in its opening comment.

/// The order of the gallery. A file that is not listed comes last.
const SECTIONS: [(&str, &[&str]); 3] = [
    (
        "From the paper",
        &[
            "phosphate",
            "phosphate-5-and-20",
            "phosphate-periplasm",
            "phosphate-early",
            "macrophage",
            "turing-machine",
        ],
    ),
    (
        "The calculus, piece by piece",
        &[
            "rate-pairs",
            "rate-outcomes",
            "events-in-a-content",
            "events-on-a-membrane",
            "events-across-a-membrane",
            "events-between-membranes",
        ],
    ),
    (
        "Cells and classics",
        &[
            "dividing-cells",
            "random-partitioning",
            "nested-birth-death",
            "coagulation-fragmentation",
            "quorum-sensing",
            "tissue-relay",
            "virus",
            "michaelis-menten",
            "lotka-volterra",
            "genetic-oscillator",
            "phosphate-pulse",
        ],
    ),
];

/// One model of the gallery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Example {
    /// The name of its file, which links use.
    pub name: &'static str,
    /// The text of its file.
    pub source: &'static str,
}

impl Example {
    /// That of its `model` statement, or else its name.
    pub fn title(&self) -> &'static str {
        let title = self.source.lines().find_map(|line| line.strip_prefix("model "));
        title.map_or(self.name, |title| title.trim().trim_matches('"'))
    }

    /// The opening comment, up to its `Try:`.
    pub fn about(&self) -> String {
        self.comment().split("Try:").next().unwrap_or_default().trim().to_owned()
    }

    /// The view that suits it, as the options of a link.
    pub fn options(&self) -> &'static [(&'static str, &'static str)] {
        match self.name {
            "macrophage" | "turing-machine" => &[("speed", "3")],
            "virus" => &[("speed", "10")],
            "phosphate-5-and-20" => &[("tab", "ensemble")],
            name if name.starts_with("rate-") || name.starts_with("events-") => {
                &[("speed", "1"), ("tab", "stepper")]
            }
            _ => &[],
        }
    }

    fn comment(&self) -> String {
        let lines = self.source.lines().skip_while(|line| !line.starts_with("//"));
        lines.map_while(|line| line.strip_prefix("//")).collect()
    }
}

/// All examples, in the order of their names.
pub fn examples() -> impl Iterator<Item = Example> {
    cwc_models::GALLERY.iter().map(|&(name, source)| Example { name, source })
}

/// The example of that name.
pub fn example(name: &str) -> Option<Example> {
    examples().find(|example| example.name == name)
}

/// The examples under their headings.
pub fn sections() -> Vec<(&'static str, Vec<Example>)> {
    let section = |&(heading, names): &(&'static str, &[&str])| {
        (heading, names.iter().filter_map(|name| example(name)).collect())
    };
    let mut sections: Vec<_> = SECTIONS.iter().map(section).collect();
    let others: Vec<_> = examples()
        .filter(|example| SECTIONS.iter().all(|(_, names)| !names.contains(&example.name)))
        .collect();
    if !others.is_empty() {
        sections.push(("More", others));
    }
    sections
}
