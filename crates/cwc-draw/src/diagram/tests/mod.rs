mod gallery;
mod layout;
mod motion;
mod outline;
mod population;

use cwc_core::{Atom, Label, LabelledTerm};

use super::*;

const LAPTOP: Size = Size::new(720.0, 320.0);

fn blank(size: Size) -> Diagram {
    Diagram::new(Pane { size, text_scale: 1.0, still: false })
}

fn labelled(term: &str) -> (LabelledTerm, Vec<String>) {
    let model = cwc_syntax::compile(&format!("init {term}")).unwrap();
    (LabelledTerm::new(&model.store, &model.init), model.alphabet.names().to_vec())
}

fn focused(term: &str, focus: &Focus) -> Diagram {
    let (term, names) = labelled(term);
    let mut diagram = blank(LAPTOP);
    diagram.show(&Snapshot::of(&term, focus), &names, focus, Pace::Cut, 0.0);
    diagram
}

fn drawn(term: &str) -> Diagram {
    focused(term, &Focus::default())
}

fn labels(diagram: &Diagram, now: f64) -> Vec<String> {
    diagram.scene(Theme::Light, None, now).texts().map(|text| text.text.clone()).collect()
}

/// A term that a test can edit while its compartments keep their labels. Atom 0 is `a`, and so on.
#[derive(Clone, Default)]
struct Cells(Vec<Cell>);

#[derive(Clone, Default)]
struct Cell {
    label: Label,
    parent: Label,
    wrap: cwc_core::Atoms,
    content: cwc_core::Atoms,
}

impl Cells {
    /// From the label, the parent, the wrap and the content of each, the top level first.
    fn of(cells: &[(Label, Label, &str, &str)]) -> Cells {
        let atoms = |text: &str| text.bytes().map(|c| (Atom((c - b'a').into()), 1)).collect();
        let cell = |&(label, parent, wrap, content): &(_, _, &str, &str)| Cell {
            label,
            parent,
            wrap: atoms(wrap),
            content: atoms(content),
        };
        Cells(cells.iter().map(cell).collect())
    }

    fn snapshot(&self) -> Snapshot {
        let mut term = LabelledTerm::default();
        for cell in &self.0 {
            let parent = self.0.iter().position(|it| it.label == cell.parent).unwrap();
            term.push(cell.label, parent, cell.wrap.iter(), cell.content.iter());
        }
        Snapshot::of(&term, &Focus::default())
    }
}

fn letters() -> Vec<String> {
    ('a'..='z').map(String::from).collect()
}
