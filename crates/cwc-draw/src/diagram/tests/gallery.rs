//! What must hold at every instant of every step, in runs of the gallery's models.

use cwc_sim::{Program, Simulation, Stop};

use super::*;
use crate::Site;
use crate::diagram::figure::Membrane;

/// The diagram's pane on a laptop, on a projector and on a phone.
const PANES: [(f64, f64, f64); 3] =
    [(711.0, 260.0, 1.0), (1190.0, 230.0, 1.35), (325.0, 250.0, 1.0)];
const GALLERY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../models/gallery");

/// A step that `diagram` acts out from time 0 to 1.
struct Step<'a> {
    case: String,
    before: &'a (Outline, Figure),
    diagram: &'a Diagram,
}

#[allow(clippy::disallowed_methods, reason = "the models are files")]
fn gallery() -> Vec<(String, String)> {
    let paths = std::fs::read_dir(GALLERY).unwrap().map(|entry| entry.unwrap().path());
    let name = |path: &std::path::Path| path.file_stem().unwrap().to_str().unwrap().to_owned();
    paths.map(|path| (name(&path), std::fs::read_to_string(&path).unwrap())).collect()
}

fn play(
    name: &str,
    source: &str,
    seed: u64,
    pane: usize,
    steps: usize,
    check: &mut dyn FnMut(&Step),
) {
    let model = cwc_syntax::compile(source).unwrap();
    let mut run = Simulation::new(&Program::new(model.clone()), seed, 0).unwrap();
    let (width, height, text_scale) = PANES[pane];
    let mut diagram =
        Diagram::new(Pane { size: Size::new(width, height), text_scale, still: false });
    diagram.set_kinds(Kinds::of(&model));
    let (focus, names) = (Focus::default(), model.alphabet.names());
    diagram.show(&Snapshot::of(&run.term(), &focus), names, &focus, Pace::Cut, 0.0);
    for step in 1..=steps {
        if run.advance(model.settings.until(), 1).unwrap() != Stop::Budget {
            return;
        }
        let before = (diagram.outline.clone(), diagram.figure.clone());
        diagram.motion = None;
        diagram.show(&Snapshot::of(&run.term(), &focus), names, &focus, Pace::Step(1.0), 0.0);
        let case = format!("{name}, seed {seed}, pane {pane}, step {step}");
        check(&Step { case, before: &before, diagram: &diagram });
    }
}

/// The key of a node and those of the nodes around it, if the outline has it.
fn lineage(outline: &Outline, key: Key) -> Option<Vec<Key>> {
    let first = outline.nodes.iter().position(|node| node.key == key)?;
    let outwards = |&at: &usize| (at != 0).then(|| outline.nodes[at].parent as usize);
    Some(std::iter::successors(Some(first), outwards).map(|at| outline.nodes[at].key).collect())
}

/// The children of a node in rows, as they are read.
fn rows(outline: &Outline, figure: &Figure, parent: Key) -> Vec<Vec<Key>> {
    let nodes = outline.nodes.iter().zip(&figure.membranes).skip(1);
    let children = nodes.filter(|(node, _)| outline.nodes[node.parent as usize].key == parent);
    let mut children: Vec<Membrane> = children.map(|pair| *pair.1).collect();
    children.sort_by(|a, b| a.rect.centre().y.total_cmp(&b.rect.centre().y));
    let rows = children.chunk_by_mut(|a, b| b.rect.y < a.rect.bottom());
    let read = |row: &mut [Membrane]| {
        row.sort_by(|a, b| a.rect.x.total_cmp(&b.rect.x));
        row.iter().map(|membrane| membrane.key).collect()
    };
    rows.map(read).collect()
}

impl Step<'_> {
    /// The rows of a node's children before and after, with only those that are in both.
    fn rows(&self, parent: Key, wanted: &dyn Fn(Key) -> bool) -> [Vec<Vec<Key>>; 2] {
        let Diagram { outline, figure, .. } = self.diagram;
        let both = [rows(&self.before.0, &self.before.1, parent), rows(outline, figure, parent)];
        let [old, new] = both.clone().map(|rows| rows.concat());
        both.map(|mut rows| {
            let stays = |key: &Key| old.contains(key) && new.contains(key) && wanted(*key);
            rows.iter_mut().for_each(|row| row.retain(stays));
            rows.retain(|row| !row.is_empty());
            rows
        })
    }

    fn check_order(&self) {
        for node in &self.diagram.outline.nodes {
            let [old, new] = self.rows(node.key, &|_| true);
            assert_eq!(old.concat(), new.concat(), "{}: the order changes", self.case);
        }
    }

    /// Gives the number of pairs of compartments that had to stay apart.
    fn check_crossings(&self) -> usize {
        let (old, new) = (&self.before.0, &self.diagram.outline);
        let change = Change::between(old, new);
        // What divides off, or fuses, is at that end of the step one with its counterpart.
        let lineage = |outline, pairs: &[(Key, Key)], key| {
            let counterpart = || pairs.iter().find(|pair| pair.0 == key).map(|pair| pair.1);
            lineage(outline, key).or_else(|| lineage(outline, counterpart()?))
        };
        let keys = self.diagram.figure_at(0.0).membranes.into_iter().map(|it| it.key);
        let lines =
            |key| [lineage(old, &change.divisions, key), lineage(new, &change.fusions, key)];
        let lines: Vec<_> = keys.map(lines).collect();
        // At each end at which both exist, whether the first is within the second.
        let within = |a: usize, b: usize| -> Vec<bool> {
            let ends = lines[a].iter().zip(&lines[b]);
            ends.filter_map(|(a, b)| Some(a.as_ref()?.contains(&b.as_ref()?[0]))).collect()
        };
        let ends = change.moves.iter().flat_map(|moved| [moved.from, moved.to]).flatten();
        let ends = ends.flat_map(|id| [old, new].map(|outline| lineage(outline, &[], id.key)));
        let visited = ends.flatten().collect::<Vec<_>>().concat();
        let pairs = 0..lines.len().pow(2);
        let relations: Vec<_> =
            pairs.map(|at| within(at / lines.len(), at % lines.len())).collect();
        let within = |a: usize, b: usize| &relations[a * lines.len() + b];
        let mut apart = 0;
        for t in (0..20).map(|at| f64::from(at) / 20.0) {
            let (figure, case) = (self.diagram.figure_at(t), format!("{} at {t:.2}", self.case));
            let seen = || figure.membranes.iter().enumerate().filter(|it| it.1.alpha > 0.01);
            let pane = figure.membranes[0].rect.size().scale_into(self.diagram.pane.size);
            assert!(figure.scale <= pane + 1e-9, "{case}: the picture leaves the pane");
            for ((a, one), (b, other)) in seen().flat_map(|a| seen().map(move |b| (a, b))) {
                let (inside, around) = (within(a, b), within(b, a));
                if !inside.contains(&true) && !around.contains(&true) {
                    assert!(!one.rect.overlaps(other.rect), "{case}: {one:?} crosses {other:?}");
                    apart += 1;
                } else if !inside.contains(&false) && !around.contains(&true) {
                    assert!(other.rect.holds(one.rect), "{case}: {one:?} leaves {other:?}");
                }
            }
            for sprite in figure.sprites.iter().filter(|sprite| sprite.alpha > 0.01) {
                let own = seen().find(|it| sprite.id.is_some_and(|id| id.key == it.1.key));
                for (at, membrane) in seen().skip(1) {
                    let depth = -membrane.rect.distance(membrane.radius, sprite.centre);
                    let is_right = match (sprite.id, own) {
                        (None, _) => {
                            let lasts = self.before.1.membrane(membrane.key).is_some()
                                && self.diagram.figure.membrane(membrane.key).is_some();
                            !lasts || visited.contains(&membrane.key) || depth < 0.0
                        }
                        (Some(id), Some((own, _))) if own == at => match id.site {
                            Site::Content => depth > 0.0,
                            Site::Wrap => id.slot == glyph::COPIES || depth.abs() < 5.0,
                        },
                        (Some(id), Some((own, _))) => {
                            let enters = id.site == Site::Wrap && within(at, own).contains(&true);
                            enters || within(own, at).contains(&true) || depth < 0.0
                        }
                        (Some(_), None) => true,
                    };
                    assert!(is_right, "{case}: {sprite:?} is {depth} inside {membrane:?}");
                }
            }
        }
        apart
    }
}

#[test]
fn bystanders_keep_their_order_and_cross_no_membrane() {
    let mut apart = 0;
    for (name, source) in gallery() {
        let is_lively = ["macrophage", "virus"].contains(&&*name);
        for seed in if is_lively { 1..10 } else { 1..4 } {
            play(&name, &source, seed, (seed as usize + 2) % 3, 60, &mut |step| {
                step.check_order();
                apart += step.check_crossings();
            });
        }
    }
    assert!(apart > 100_000, "{apart}");
}

#[test]
fn nor_do_they_where_compartments_move_in_every_way() {
    let source = "init 3*(a | x (b | y)) 3*(b | 2*y) (c | x) 2*z
        rule (a ~x | ~X) (b ~y | ~Y) <=> (a ~x | ~X (b ~y | ~Y))
        rule (c ~x | ~X) (b ~y | ~Y) <=> (d | (c ~x | ~X) (b ~y | ~Y))
        rule (a ~x | y ~X) (c ~y | ~Y) <=> (a ~x | ~X) (c ~y | y ~Y)
        rule (b ~x | y ~X) <=> y (b ~x | ~X) @ 0.3, 0.3
        rule z (a ~x | ~X) <=> (a z ~x | ~X)";
    for seed in 0..9 {
        play("shuffle", source, seed, seed as usize % 3, 40, &mut |step| {
            step.check_order();
            step.check_crossings();
        });
    }
}

#[test]
fn the_cells_of_the_virus_model_keep_their_rows_and_colour() {
    let (mut steps, mut rebroken, mut reshaped) = (0, 0, 0);
    for seed in 1..7 {
        play(
            "virus",
            include_str!("../../../../../models/gallery/virus.cwc"),
            seed,
            0,
            150,
            &mut |step| {
                let (old, new) = (&step.before.1, &step.diagram.figure);
                let Diagram { outline, names, .. } = step.diagram;
                let node = |key| outline.nodes.iter().find(|node| node.key == key).unwrap();
                let is_cell =
                    |key| node(key).wrap.list.iter().any(|it| names[it.atom.index()] == "cell");
                let [before, after] = step.rows(0, &is_cell);
                let aspect = |figure: &Figure, key| {
                    figure.membrane(key).map(|it| it.rect.width / it.rect.height).unwrap()
                };
                let is_untouched = |key: &&Key| {
                    step.before.0.nodes.contains(node(**key))
                        && outline
                            .nodes
                            .iter()
                            .all(|it| outline.nodes[it.parent as usize].key != **key)
                        && step
                            .before
                            .0
                            .nodes
                            .iter()
                            .all(|it| step.before.0.nodes[it.parent as usize].key != **key)
                };
                let mut changes = after
                    .iter()
                    .flatten()
                    .filter(is_untouched)
                    .map(|&key| aspect(new, key) / aspect(old, key));
                steps += 1;
                rebroken += usize::from(before != after);
                reshaped += usize::from(changes.any(|change| !(0.85..1.18).contains(&change)));
                for membrane in &new.membranes[1..] {
                    assert_eq!(membrane.kind == 1, is_cell(membrane.key), "{}", step.case);
                }
            },
        );
    }
    assert!(
        steps > 300 && rebroken * 50 < steps && reshaped * 20 < steps,
        "{rebroken} and {reshaped} of {steps}"
    );
}
