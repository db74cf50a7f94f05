use super::*;
use crate::Site;
use crate::outline::mix;

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        self.0 += 1;
        (mix(self.0) % bound as u64) as usize
    }
}

/// Changes a count, or adds or removes a compartment.
fn mutate(cells: &mut Cells, dice: &mut Dice, kinds: usize, next_label: &mut Label) {
    let last = cells.0.len() - 1;
    let at = [last, 0, dice.below(last + 1), dice.below(last + 1)][dice.below(4)];
    let (atom, label) = (Atom(dice.below(kinds) as u32), cells.0[at].label);
    let copies = [0, 0, 1, 1, 2, 4, 5, 12, 999_999, 1_000_000_000_000_000][dice.below(10)];
    match dice.below(10) {
        0..=3 => cells.0[at].content.set(atom, copies),
        4..=5 if at > 0 => cells.0[at].wrap.set(atom, copies),
        6 if at > 0 => {
            let parent = cells.0.remove(at).parent;
            cells.0.iter_mut().filter(|it| it.parent == label).for_each(|it| it.parent = parent);
        }
        _ => {
            let chain = dice.below(8) == 0;
            for link in 0..if chain { 6 } else { 1 } {
                let parent = if link == 0 { label } else { *next_label };
                *next_label += 1;
                let wrap = [(atom, 1)].into_iter().collect();
                cells.0.push(Cell { label: *next_label, parent, wrap, ..Cell::default() });
            }
        }
    }
}

/// How far a rounded rectangle reaches out of a membrane; negative if it is inside.
fn reach(rect: Rect, radius: f64, membrane: &figure::Membrane) -> f64 {
    let Rect { x, y, width, height } = rect.grown(-radius);
    let centres = [(x, y), (x + width, y), (x, y + height), (x + width, y + height)];
    let outside = |(x, y)| membrane.rect.distance(membrane.radius, Point::new(x, y)) + radius;
    centres.map(outside).into_iter().fold(f64::MIN, f64::max)
}

fn check(diagram: &Diagram, case: &str) {
    let Diagram { figure, outline, .. } = diagram;
    let mut beads: Vec<Rect> = Vec::new();
    for sprite in &figure.sprites {
        let id = sprite.id.unwrap();
        let own = figure.membrane(id.key).unwrap();
        for bead in sprite.beads() {
            assert!(beads.iter().all(|other| !other.overlaps(bead)), "{case}: {sprite:?} collides");
            beads.push(bead);
            let off = own.rect.distance(own.radius, bead.centre()).abs();
            match id.site {
                Site::Wrap if let (glyph::COPIES, Some(swarm)) = (id.slot, own.swarm) => {
                    assert!(
                        swarm.area.grown(1e-6).holds(bead),
                        "{case}: {sprite:?} is off its swarm"
                    )
                }
                Site::Wrap => assert!(off <= 3.0, "{case}: {sprite:?} is {off} off its membrane"),
                Site::Content => assert!(reach(bead, 11.0, own) < -2.0, "{case}: {sprite:?} leaks"),
            }
            for other in figure.membranes.iter().filter(|it| it.key != id.key) {
                let clear = reach(bead, 11.0, other) < 0.0 || !bead.overlaps(other.rect);
                assert!(clear, "{case}: {sprite:?} touches {other:?}");
            }
        }
    }
    for (at, (node, membrane)) in outline.nodes.iter().zip(&figure.membranes).enumerate().skip(1) {
        let parent = &figure.membranes[node.parent as usize];
        assert!(reach(membrane.rect, membrane.radius, parent) < 0.0, "{case}: {at} sticks out");
        if let Some(swarm) = membrane.swarm {
            let others = outline
                .nodes
                .iter()
                .zip(&figure.membranes)
                .skip(1)
                .filter(|it| it.0.parent == node.parent);
            let heading = figure::GlyphId { key: node.key, site: Site::Wrap, slot: glyph::COPIES };
            let sprites = figure.sprites.iter().filter(|sprite| sprite.id != Some(heading));
            let mut taken = others.map(|it| it.1.rect).chain(sprites.flat_map(|it| it.beads()));
            assert!(taken.all(|it| !it.overlaps(swarm.area)), "{case}: the swarm of {at} overlaps");
        }
        let earlier = outline.nodes.iter().zip(&figure.membranes).take(at).skip(1);
        for (_, sibling) in earlier.filter(|(it, _)| it.parent == node.parent) {
            assert!(!sibling.rect.grown(3.0).overlaps(membrane.rect), "{case}: {at} overlaps");
        }
    }
    let scene = diagram.scene(Theme::Light, None, f64::MAX);
    let (texts, pane): (Vec<_>, _) = (scene.texts().collect(), Rect::from(scene.size));
    for (at, text) in texts.iter().enumerate() {
        let bounds = text.bounds();
        let corners = [Point::new(bounds.x, bounds.y), Point::new(bounds.right(), bounds.bottom())];
        assert!(corners.iter().all(|&it| pane.contains(it)), "{case}: {text:?} is clipped");
        assert!(texts[..at].iter().all(|it| !it.bounds().overlaps(bounds)), "{case}: {text:?}");
    }
}

#[test]
fn nothing_collides_or_clips_as_random_terms_change() {
    let stems = ["a", "Pi", "PhoRP", "WWW", "膜タンパク質", "a_very_long_name_for_one_small_atom_"];
    let names: Vec<_> = (0..40).map(|at| stems[at % 6].repeat(1 + at / 30)).collect();
    let panes =
        [LAPTOP, Size::new(360.0, 300.0), Size::new(300.0, 900.0), Size::new(1900.0, 250.0)];
    for seed in 0..30 {
        let mut dice = Dice(seed << 32);
        let (mut cells, mut next_label) = (Cells::of(&[(0, 0, "", "")]), 0);
        let (mut diagram, kinds) = (blank(panes[dice.below(4)]), [2, 6, 40][dice.below(3)]);
        for frame in 0..25 {
            let (pace, changes) = [(Pace::Step(0.5), 1), (Pace::Fast, 12)][dice.below(2)];
            (0..changes).for_each(|_| mutate(&mut cells, &mut dice, kinds, &mut next_label));
            diagram.show(&cells.snapshot(), &names, &Focus::default(), pace, frame.into());
            check(&diagram, &format!("seed {seed}, frame {frame}"));
        }
    }
}

#[test]
fn extreme_terms_are_readable() {
    let list =
        |count: u32, item: fn(u32) -> String| (0..count).map(item).collect::<Vec<_>>().join(" ");
    let nest = |depth| format!("{}a{}", "(m | ".repeat(depth), ")".repeat(depth));
    let terms = [
        "(|)".to_owned(),
        "10000*(cell R | a (nucleus | DNA))".to_owned(),
        list(10_000, |at| format!("(cell | {at}*a)")),
        list(10_000, |at| format!("(coat{at} | a)")),
        list(100, |at| format!("(cell | {at}*a 30*(v | b))")),
        list(300, |at| format!("{}*species{at}", at + 1)),
        format!("({} | a)", list(300, |at| format!("r{at}"))),
        format!("1000000000000000*{}", "long".repeat(100)),
        nest(50),
        nest(10_000),
    ];
    for term in terms {
        let (diagram, case) = (drawn(&term), &term[..term.len().min(40)]);
        check(&diagram, case);
        assert!(diagram.layout.scale >= READABLE.0, "{case}: scale {}", diagram.layout.scale);
    }
}

#[test]
fn cells_fill_a_pane_of_any_shape() {
    let (term, names) = labelled(&(0..12).map(|at| format!("(m | {at}*a)")).collect::<String>());
    for size in [LAPTOP, Size::new(360.0, 640.0), Size::new(1400.0, 200.0)] {
        let mut diagram = blank(size);
        diagram.show(
            &Snapshot::of(&term, &Focus::default()),
            &names,
            &Focus::default(),
            Pace::Cut,
            0.0,
        );
        let cells = &diagram.figure.membranes[1..];
        let area: f64 = cells.iter().map(|it| it.rect.width * it.rect.height).sum();
        assert_eq!(cells.len(), 12);
        assert!(area * diagram.layout.scale.powi(2) > 0.3 * size.width * size.height, "{size:?}");
    }
}

#[test]
fn a_pane_without_room_is_harmless() {
    let mut diagram = drawn("a (m | b)");
    diagram.set_pane(Pane { size: Size::default(), text_scale: 1.0, still: false });
    let svg = diagram.scene(Theme::Dark, None, 0.0).svg();
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
}

#[test]
fn names_stay_text_in_svg() {
    let svg = drawn(r#""<b>&" ("</text>" | a)"#).scene(Theme::Light, None, 0.0).svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let texts = document.descendants().filter(|it| it.has_tag_name("text"));
    assert_eq!(texts.filter_map(|it| it.text()).collect::<Vec<_>>(), ["<b>&", "</text>", "a"]);
}
