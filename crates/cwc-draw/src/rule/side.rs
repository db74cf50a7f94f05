//! One side of a rule, as nested blocks.

use std::ops::Range;

use cwc_core::chance::{self, Piece, Template};
use cwc_core::rewrite;
use cwc_core::{Arrow, Atom, Atoms, Model, Node, OpenTerm, Place, Rule, Term, Variable};

use super::block::{Block, FONT, Part, SMALL_FONT};
use super::fate::Fate;
use super::kind::KindFinder;
use crate::{palette, text};

const BEAD: f64 = 22.0;
const REGION: f64 = 26.0;
const GAP: f64 = 6.0;
/// Between a membrane and what is inside it.
const PADDING: f64 = 10.0;
/// The curve at each end of a wrap, on which nothing sits.
const CORNER: f64 = 15.0;
const MAX_NAME: f64 = 130.0;

/// What is drawn of a side; a remark counts the rest. The first also bounds the recursion.
const MAX_DEPTH: u8 = 4;
const MAX_ITEMS: usize = 36;
const MAX_IN_CONTENT: usize = 10;
const MAX_COMPARTMENTS_IN_CONTENT: usize = 4;
const MAX_ON_WRAP: usize = 6;
/// Up to so many copies are drawn one by one, if together they are no wider than this.
const MAX_REPEATS: u64 = 3;
const MAX_REPEATED_WIDTH: f64 = 260.0;

#[derive(Clone, Copy)]
enum Item<'a> {
    Atom(Atom),
    WrapVariable(Variable),
    TermVariable(Variable),
    Open(&'a Node),
    Ground(&'a Atoms, &'a Term),
    /// A compartment of a template, by its position there.
    Drawn(usize),
    /// An item of a template with a share or a computed number of copies, by the position of that.
    Computed(usize),
}

/// Each with its number of copies.
type Items<'a> = Vec<(Item<'a>, u64)>;

pub struct Side<'a> {
    model: &'a Model,
    rule: &'a Rule,
    term: &'a OpenTerm,
    /// Of a right side with chance, which is drawn in place of `term`.
    template: &'a [chance::Item],
    fates: &'a [Fate],
    kinds: &'a KindFinder<'a>,
    row_width: f64,
    items_left: usize,
}

impl<'a> Side<'a> {
    /// `term` is a side of `rule`. Contents wrap into rows of `row_width`.
    pub fn block(
        model: &'a Model,
        rule: &'a Rule,
        (term, drawn): (&'a OpenTerm, Option<&'a Template>),
        fates: &'a [Fate],
        kinds: &'a KindFinder<'a>,
        row_width: f64,
    ) -> Block {
        let template = drawn.map_or(&[][..], |drawn| &drawn.items);
        let mut side =
            Side { model, rule, term, template, fates, kinds, row_width, items_left: MAX_ITEMS };
        let mut items = match drawn {
            Some(_) => side.pieces(0..template.len(), rewrite::Side::Content),
            None => side.content(term.outermost()),
        };
        // What `=>` leaves alone is drawn only where a membrane would seem to hold nothing else.
        if let Place::Inside(marker) = rule.place {
            let rest = variable("…".to_owned(), Fate::Kept, true);
            let wrap = vec![side.atom(marker, 1), rest];
            let kind = kinds.kind(&[(marker, 1)].into_iter().collect(), 1);
            return compartment(wrap, side.packed(items, 1), kind, row_width);
        }
        items.retain(
            |item| !matches!(item.0, Item::TermVariable(it) if rule.variables[it.index()].implicit),
        );
        let content = match items.is_empty() {
            true => Block::label("∅".to_owned()),
            false => side.packed(items, 0),
        };
        if rule.arrow != Arrow::Whole {
            return content;
        }
        let (width, height) = (content.width + 2.0 * GAP, content.height.max(BEAD) + 2.0 * GAP);
        Block::of(Part::Frame, width.max(height), height).with_centred(content)
    }

    fn ground(&self, term: &'a Term) -> Items<'a> {
        let store = &self.model.store;
        let inner = term.compartments.iter();
        let inner = inner.map(|(id, n)| (Item::Ground(&store[id].wrap, &store[id].content), n));
        atoms(&term.atoms).into_iter().chain(inner).collect()
    }

    fn content(&self, node: &'a Node) -> Items<'a> {
        let mut items = self.ground(&node.ground);
        let children = node.children.iter().map(|&child| &self.term.nodes[child]);
        items.extend(children.map(|child| (Item::Open(child), child.copies)));
        items.extend(node.term_variables.iter().map(|&(it, n)| (Item::TermVariable(it), n)));
        items
    }

    /// The items of the template that lie side by side in a range, with the variables last.
    fn pieces(&self, mut range: Range<usize>, side: rewrite::Side) -> Items<'a> {
        let (mut items, mut variables) = (Vec::new(), Vec::new());
        while !range.is_empty() {
            let first = &self.template[range.start];
            if first.side == side {
                let (mut at, mut copies) = (range.start, 1_u64);
                while let Piece::Copies { expr, text: None, .. } = &self.template[at].piece {
                    (at, copies) =
                        (at + 1, copies.saturating_mul(expr.value(&[], &[], 0.0) as u64));
                }
                let item = self.piece(at);
                let is_variable =
                    matches!(self.bare(item), Item::WrapVariable(_) | Item::TermVariable(_));
                if is_variable { &mut variables } else { &mut items }.push((item, copies));
            }
            range.start = first.end;
        }
        items.append(&mut variables);
        items
    }

    fn piece(&self, at: usize) -> Item<'a> {
        match (&self.template[at].piece, self.template[at].side) {
            (&Piece::Atom(atom), _) => Item::Atom(atom),
            (&Piece::Variable(it), rewrite::Side::Wrap) => Item::WrapVariable(it),
            (&Piece::Variable(it), _) => Item::TermVariable(it),
            (Piece::Compartment, _) => Item::Drawn(at),
            (Piece::Copies { .. }, _) => Item::Computed(at),
        }
    }

    /// An item without its computed numbers.
    fn bare(&self, mut item: Item<'a>) -> Item<'a> {
        while let Item::Computed(at) = item {
            item = self.piece(at + 1);
        }
        item
    }

    /// The numbers before an item of the template, as they are written.
    fn numbers(&self, at: usize) -> String {
        let numbers = self.template[at..].iter().take(8).map_while(|item| match &item.piece {
            Piece::Copies { text: Some(text), .. } => Some(
                text.strip_prefix('[')
                    .and_then(|it| it.strip_suffix(']'))
                    // Before a ×, a sum or a comparison needs its brackets.
                    .filter(|it| is_one_factor(it))
                    .unwrap_or(text)
                    .to_owned(),
            ),
            Piece::Copies { expr, .. } => Some(text::count(expr.value(&[], &[], 0.0) as u64)),
            _ => None,
        });
        on_one_line(&numbers.collect::<Vec<_>>().join(" × "), MAX_NAME)
    }

    fn packed(&mut self, items: Items<'a>, depth: u8) -> Block {
        Block::rows(self.blocks(items, depth, MAX_IN_CONTENT), GAP, self.row_width)
    }

    fn blocks(&mut self, mut items: Items<'a>, depth: u8, most: usize) -> Vec<Block> {
        items.retain(|item| item.1 > 0);
        let count = items.len();
        let is_flat = |item: &(Item<'a>, u64)| {
            !matches!(self.bare(item.0), Item::Open(_) | Item::Ground(..) | Item::Drawn(_))
        };
        let mut places = 0..if depth < MAX_DEPTH { MAX_COMPARTMENTS_IN_CONTENT } else { 0 };
        items.retain(|item| is_flat(item) || places.next().is_some());
        // A variable says more about a rule than one more atom does, and variables come last.
        let is_variable =
            |item: &&(Item<'a>, u64)| is_flat(item) && !matches!(self.bare(item.0), Item::Atom(_));
        let room = most.min(self.items_left).min(items.len());
        let variables = items.iter().filter(is_variable).count().min(room.div_ceil(2));
        items.drain(room - variables..items.len() - variables);
        self.items_left -= room;
        let mut blocks: Vec<_> = items.into_iter().map(|(it, n)| self.item(it, n, depth)).collect();
        if count > room {
            let remark = Block::remark(format!("+{} more", text::count((count - room) as u64)));
            blocks.push(Block::of(Part::Frame, remark.width + 12.0, BEAD).with_centred(remark));
        }
        blocks
    }

    fn item(&mut self, item: Item<'a>, copies: u64, depth: u8) -> Block {
        let times = format!("{} ×", text::count(copies));
        let (wrap, content, kind) = match item {
            Item::Atom(atom) => {
                let one = self.atom(atom, 1);
                return repeated(&one, copies, 2.0).unwrap_or_else(|| self.atom(atom, copies));
            }
            Item::WrapVariable(it) | Item::TermVariable(it) => {
                let (name, fate) = (variable_name(self.rule, it), self.fates[it.index()]);
                let on_wrap = matches!(item, Item::WrapVariable(_));
                return repeated(&variable(name.clone(), fate, on_wrap), copies, GAP)
                    .unwrap_or_else(|| variable(format!("{times} {name}"), fate, on_wrap));
            }
            Item::Open(node) => {
                let mut wrap = atoms(&node.wrap);
                wrap.extend(node.wrap_variables.iter().map(|&(it, n)| (Item::WrapVariable(it), n)));
                (wrap, self.content(node), self.kinds.kind(&node.wrap, node.wrap_variables.len()))
            }
            Item::Computed(at) => {
                let numbers = self.numbers(at);
                let one = match self.bare(item) {
                    bare @ (Item::WrapVariable(it) | Item::TermVariable(it)) => {
                        let name = format!("{numbers} × {}", variable_name(self.rule, it));
                        variable(
                            name,
                            self.fates[it.index()],
                            matches!(bare, Item::WrapVariable(_)),
                        )
                    }
                    bare => {
                        let label = Block::label(format!("{numbers} ×"));
                        let both = Block::row(vec![label, self.item(bare, 1, depth)], 4.0);
                        // The frame keeps a membrane from running through the words.
                        Block::of(Part::Frame, both.width + 12.0, both.height + 6.0)
                            .with_centred(both)
                    }
                };
                return repeated(&one, copies, GAP)
                    .unwrap_or_else(|| Block::row(vec![Block::label(times), one], 4.0));
            }
            Item::Drawn(at) => {
                let [wrap, content] = rewrite::Side::BOTH
                    .map(|side| self.pieces(at + 1..self.template[at].end, side));
                let (mut named, mut variables) = (Atoms::default(), 0);
                for &(item, copies) in &wrap {
                    match self.bare(item) {
                        Item::Atom(atom) => named.add(atom, copies),
                        _ => variables += 1,
                    }
                }
                (wrap, content, self.kinds.kind(&named, variables))
            }
            Item::Ground(wrap, content) => {
                (atoms(wrap), self.ground(content), self.kinds.kind(wrap, 0))
            }
        };
        let wrap = self.blocks(wrap, depth, MAX_ON_WRAP);
        let one = compartment(wrap, self.packed(content, depth + 1), kind, self.row_width);
        repeated(&one, copies, GAP)
            .unwrap_or_else(|| Block::row(vec![Block::label(times), one], 4.0))
    }

    fn atom(&self, atom: Atom, copies: u64) -> Block {
        let name = Some(self.model.alphabet.name(atom)).filter(|name| !name.is_empty());
        let name = Block::label(text::fit(name.unwrap_or("\"\""), FONT, MAX_NAME));
        let width = if name.width <= 15.0 { BEAD } else { name.width + 10.0 };
        let slot = palette::slot(atom);
        let bead = Block::of(Part::Bead(slot), width, BEAD).with_centred(name);
        if copies == 1 {
            return bead;
        }
        let count = Block::label(text::count(copies));
        let mut chip = Block::of(Part::Chip(slot), width + count.width + 10.0, BEAD);
        chip.put(bead, 0.0, 0.0);
        chip.put(count, width + 4.0, (BEAD - FONT) / 2.0);
        chip
    }
}

/// Source text without its line breaks, cut to a width.
pub fn on_one_line(source: &str, width: f64) -> String {
    let words: Vec<_> = source.split_whitespace().take(100).collect();
    text::fit(&words.join(" "), SMALL_FONT, width)
}

fn atoms(atoms: &Atoms) -> Items<'static> {
    atoms.iter().map(|(atom, copies)| (Item::Atom(atom), copies)).collect()
}

/// One that the short arrows stand for has no name in the source.
pub fn variable_name(rule: &Rule, variable: Variable) -> String {
    match &rule.variables[variable.index()] {
        info if info.implicit => "…".to_owned(),
        info => format!("~{}", text::fit(&info.name, FONT, MAX_NAME)),
    }
}

fn variable(name: String, fate: Fate, on_wrap: bool) -> Block {
    let label = Block::label(name);
    let region = match on_wrap {
        true => Block::of(Part::Stretch(fate), label.width + 14.0, 17.0),
        false => Block::of(Part::Region(fate), label.width + 22.0, REGION),
    };
    region.with_centred(label)
}

/// `None` if the copies are too many or too wide to draw one by one.
fn repeated(one: &Block, copies: u64, gap: f64) -> Option<Block> {
    let fits = copies <= MAX_REPEATS && one.width * copies as f64 <= MAX_REPEATED_WIDTH;
    (fits || copies == 1).then(|| Block::row(vec![one.clone(); copies as usize], gap))
}

/// The wrap sits on the top of the membrane, and what does not fit there on the bottom.
fn compartment(mut wrap: Vec<Block>, content: Block, kind: Option<usize>, row_width: f64) -> Block {
    let length: f64 = wrap.iter().map(|block| block.width + GAP).sum();
    let is_split = length > row_width.min(200.0).max(content.width);
    let lower = wrap.split_off(if is_split { wrap.len().div_ceil(2) } else { wrap.len() });
    let (upper, lower) = (Block::row(wrap, 4.0), Block::row(lower, 4.0));
    // Half of what sits on a membrane is outside it, and so is half of the membrane itself.
    let [above, below] = [&upper, &lower].map(|row| (row.height / 2.0).max(3.0));
    let [top, bottom] = [above, below].map(|half| (half + 5.0).max(PADDING));
    let inner_height = content.height.max(REGION);
    let width = (content.width + 2.0 * PADDING)
        .max(upper.width.max(lower.width) + 2.0 * CORNER)
        .max(2.0 * REGION);
    let height = top + inner_height + bottom;
    let mut block = Block { width: width + 6.0, height: above + height + below, parts: Vec::new() };
    block.put(Block::of(Part::Membrane(kind), width, height), 3.0, above);
    let middles = [above + top + inner_height / 2.0, above, above + height];
    for (part, middle) in [content, upper, lower].into_iter().zip(middles) {
        let (x, y) = ((block.width - part.width) / 2.0, middle - part.height / 2.0);
        block.put(part, x, y);
    }
    block
}

/// Whether an expression has no operator outside its brackets but `*`, `/` and `^`.
fn is_one_factor(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|letter| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth > 0 || !"+-<>=".contains(letter)
    })
}
