//! Words that were read as atoms, but meant as something else: a rate, a keyword, the empty term.
//!
//! Any word may name an atom. So one is only suspect if it stands in such a position everywhere.

use cwc_core::{Alphabet, Span};
use rustc_hash::FxHashMap;

use super::complexes::complexes_taken_for_names;
use super::{MAX_EACH, compartments, without_tilde};
use crate::Diagnostic;
use crate::ast::{Action, ExprKind, Item, ItemKind, Name, Rule, Statement, Tree};
use crate::diagnostic::{excerpt, written};
use crate::mistakes::decimal_comma;
use crate::token::Word;

const PLACE_WORDS: [&str; 6] = ["in", "inside", "into", "within", "to", "from"];
const OTHER_WORDS: [&str; 23] = [
    "and", "plus", "or", "not", "of", "all", "half", "each", "every", "at", "rate", "with", "if",
    "when", "unless", "until", "for", "then", "do", "add", "remove", "set", "on",
];
const EMPTY_SIGNS: [&str; 8] = ["Ø", "ø", "φ", "ϕ", "Φ", "ɸ", "_", "EmptySet"];
const EMPTY_WORDS: [&str; 8] = ["nil", "null", "none", "nothing", "empty", "void", "phi", "ε"];
/// These name no state, even where one rule makes what another takes.
const NEVER_STATES: [&str; 3] = ["nil", "null", "nothing"];
/// Beside one of these, `empty` is a state.
const FULL_WORDS: [&str; 6] = ["full", "filled", "loaded", "occupied", "charged", "taken"];

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Left,
    /// With whether the rule has a rate.
    Right(bool),
    /// With where its `add` or `remove` begins, if it is a `remove`.
    Action(Option<usize>),
    Other,
}

struct Scan<'a, 't> {
    tree: &'t Tree<'t>,
    alphabet: &'a Alphabet,
    is_param: &'a dyn Fn(&str) -> bool,
    /// Each warning, with the atoms that must never be used otherwise.
    suspects: Vec<(Vec<&'t Name>, Diagnostic)>,
    /// The names of places and of what `set` changes, which are uses too.
    other_uses: Vec<&'t Name>,
    /// The words for nothing that a rule takes, and those that one makes.
    empty_words: [Vec<&'t str>; 2],
}

/// Each of these is the cause of whatever else is reported within its span.
pub fn words_taken_for_atoms<'t>(
    tree: &'t Tree<'t>,
    statements: &'t [(Statement, Span)],
    alphabet: &Alphabet,
    is_param: &dyn Fn(&str) -> bool,
) -> Vec<Diagnostic> {
    let mut scan = Scan {
        tree,
        alphabet,
        is_param,
        suspects: Vec::new(),
        other_uses: Vec::new(),
        empty_words: Default::default(),
    };
    for (statement, _) in statements {
        match statement {
            Statement::Init(items) => scan.term(items, Position::Other),
            Statement::Rule(_, rule) => scan.rule(rule),
            Statement::Event(_, _, actions) => {
                actions.iter().for_each(|action| scan.action(action))
            }
            _ => {}
        }
    }
    for (wrap, content) in &tree.compartments {
        [wrap, content].into_iter().for_each(|items| scan.term(items, Position::Other));
    }
    for (kind, _) in &tree.exprs {
        if let ExprKind::Count(items, _) = kind {
            scan.term(items, Position::Other);
        }
    }
    let mut unexplained = FxHashMap::<&str, u32>::default();
    for name in scan.suspects.iter().flat_map(|suspect| &suspect.0) {
        *unexplained.entry(&name.text).or_insert_with(|| scan.uses(&name.text)) -= 1;
    }
    for name in &scan.other_uses {
        unexplained.entry(&name.text).and_modify(|uses| *uses += 1);
    }
    // `full <=> empty` is a state, not nothing.
    let is_state = |name: &str| {
        let is_full =
            |atom| FULL_WORDS.iter().any(|word| word.eq_ignore_ascii_case(alphabet.name(atom)));
        let may_be_state = !NEVER_STATES.iter().any(|word| word.eq_ignore_ascii_case(name));
        (may_be_state && scan.empty_words.iter().all(|words| words.contains(&name)))
            || (name.eq_ignore_ascii_case("empty") && alphabet.atoms().take(1000).any(is_full))
    };
    let is_misread = |name: &&Name| unexplained[name.text.as_str()] == 0 && !is_state(&name.text);
    let found = scan.suspects.iter().filter(|(names, _)| names.iter().all(is_misread));
    let mut warnings = complexes_taken_for_names(tree, statements, &|name| scan.uses(name) > 0);
    warnings.extend(found.map(|(_, warning)| warning.clone()).take(MAX_EACH));
    warnings
}

pub(super) fn plain_atom(item: &Item) -> Option<&Name> {
    match &item.kind {
        ItemKind::Atom(name) if !name.quoted => Some(name),
        _ => None,
    }
}

fn is_repeatable(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Atom(_) | ItemKind::Compartment(_))
}

/// Such as `k`, `k2`, `kcat` or `k_on`.
fn looks_like_a_rate(name: &str) -> bool {
    name.strip_prefix('k').is_some_and(|rest| {
        let stem = rest.trim_end_matches(char::is_numeric);
        stem.starts_with('_') || ["", "f", "r", "b", "d", "on", "off", "cat", "deg"].contains(&stem)
    })
}

impl<'t> Scan<'_, 't> {
    /// How often a name stands as an atom in a term.
    fn uses(&self, name: &str) -> u32 {
        self.alphabet
            .get(name)
            .and_then(|atom| self.tree.uses.get(atom.index()))
            .map_or(0, |uses| *uses)
    }

    fn suspect(&mut self, names: Vec<&'t Name>, warning: Diagnostic) {
        if self.suspects.len() < 10_000 {
            self.suspects.push((names, warning));
        }
    }

    fn action(&mut self, action: &'t Action) {
        match action {
            Action::Add(sign, items, place) => {
                let before = items
                    .first()
                    .map(|first| self.tree.source[..self.tree.start(first)].trim_end());
                let keyword =
                    before.and_then(|before| before.strip_suffix("remove")).filter(|_| *sign < 0);
                self.term(items, Position::Action(keyword.map(str::len)));
                self.other_uses.extend(place);
            }
            Action::Set(name, _, place) => self.other_uses.extend([name].into_iter().chain(place)),
            Action::Each(rule) => self.rule(rule),
            Action::SetParam(..) | Action::Stop => {}
        }
    }

    fn rule(&mut self, rule: &'t Rule) {
        self.other_uses.extend(&rule.place);
        self.variables_without_tilde(rule);
        let products = if rule.rate.is_none() { self.rate_without_at(rule) } else { &rule.right };
        self.term(&rule.left, Position::Left);
        self.term(products, Position::Right(rule.rate.is_some()));
        for (side, items) in [&rule.left[..], products].into_iter().enumerate() {
            let [item] = items else { continue };
            let Some(name) = plain_atom(item).filter(|_| item.factors.is_empty()) else { continue };
            let is_word = EMPTY_WORDS.iter().any(|word| word.eq_ignore_ascii_case(&name.text));
            if is_word && self.empty_words[side].len() < 100 {
                let is_reversible = rule.arrow.0.is_reversible();
                self.empty_words[side].push(&name.text);
                self.empty_words[1 - side].extend(is_reversible.then_some(name.text.as_str()));
            }
            if is_word || EMPTY_SIGNS.contains(&name.text.as_str()) {
                let message = format!("`{}` is read as an atom, not as the empty term", name.text);
                let help = format!("write `0` for nothing; for an atom, write `\"{}\"`", name.text);
                self.suspect(
                    vec![name],
                    Diagnostic::warning(name.span.clone(), message, help).replaced_by("0"),
                );
            }
        }
    }

    /// An atom on the right that is spelt like a variable of the left, which the right then lacks.
    fn variables_without_tilde(&mut self, rule: &'t Rule) {
        let names = |items: &'t [Item]| {
            let inner = compartments(self.tree, items);
            let (mut atoms, mut variables) = (Vec::new(), Vec::new());
            for item in inner.iter().flat_map(|each| each.sides).flatten().chain(items).take(200) {
                match &item.kind {
                    ItemKind::Variable(name) => variables.push(name.text.as_str()),
                    _ => atoms.extend(plain_atom(item)),
                }
            }
            (atoms, variables)
        };
        let ((_, bound), (atoms, used)) = (names(&rule.left), names(&rule.right));
        for name in atoms {
            let text = name.text.as_str();
            if bound.contains(&text) && !used.contains(&text) {
                let message =
                    format!("`{text}` is read as an atom, and what `~{text}` holds is lost");
                self.suspect(vec![name], without_tilde(&name.span, text, message));
            }
        }
    }

    /// Looks for rates at the end of a right side, and gives the items before them.
    fn rate_without_at(&mut self, rule: &'t Rule) -> &'t [Item] {
        let (source, mut rest) = (self.tree.source, &rule.right[..]);
        let is_comma =
            |item: &Item| matches!(item.kind, ItemKind::Stray) && &source[item.span.clone()] == ",";
        let is_reversible = rule.arrow.0.is_reversible();
        let (mut names, mut rates, mut start) = (Vec::new(), Vec::new(), 0);
        while let [before @ .., last] = rest
            && rates.len() <= usize::from(is_reversible)
        {
            let comma = before.last().filter(|item| is_comma(item));
            match (&last.kind, plain_atom(last)) {
                _ if comma
                    .is_some_and(|comma| decimal_comma(source, comma.span.start).is_some()) =>
                {
                    break;
                }
                (ItemKind::Number(value), _)
                    if *value != 0.0 && last.factors.is_empty() && !before.is_empty() => {}
                (_, Some(name))
                    if (self.is_param)(&name.text)
                        || (comma.is_some() && looks_like_a_rate(&name.text)) =>
                {
                    names.push(name)
                }
                _ => break,
            }
            rates.insert(0, &source[self.tree.start(last)..last.span.end]);
            start = comma.map_or(self.tree.start(last), |comma| comma.span.start);
            rest = &before[..before.len() - usize::from(comma.is_some())];
        }
        let (Some(last), Some(rate)) = (rule.right.last(), rates.last()) else { return rest };
        let is_preposition = |name: &&Name| ["at", "rate", "with"].iter().any(|word| name.is(word));
        if let [before @ .., word] = rest
            && let Some(word) = plain_atom(word).filter(is_preposition)
        {
            names.push(word);
            (rest, start) = (before, word.span.start);
        }
        let message = match names.first() {
            Some(name) if (self.is_param)(&name.text) => {
                format!(
                    "the param `{}` is read as an atom that this rule makes, not as its rate",
                    name.text
                )
            }
            _ => format!("`{}` stands among the products, not as the rate", excerpt(rate)),
        };
        let meant = format!("@ {}", rates.join(", "));
        let mut help = format!("a rate comes after `@`: write `{}`", excerpt(&meant));
        if let ([name], []) = (&names[..], rest) {
            help += &format!("; for an atom, write `\"{}\"`", name.text);
        }
        let gap = if source[..start].ends_with(' ') { "" } else { " " };
        self.suspect(
            names,
            Diagnostic::warning(start..last.span.end, message, help)
                .replaced_by(format!("{gap}{meant}")),
        );
        rest
    }

    fn term(&mut self, items: &'t [Item], position: Position) {
        for (at, item) in items.iter().enumerate() {
            if let Some(name) = plain_atom(item)
                && let Some(warning) =
                    self.word(name, item, &items[..at], &items[at + 1..], position)
            {
                self.suspect(vec![name], warning);
            }
        }
    }

    fn word(
        &self,
        name: &Name,
        item: &Item,
        before: &[Item],
        after: &[Item],
        position: Position,
    ) -> Option<Diagnostic> {
        let (source, span, text) = (self.tree.source, name.span.clone(), name.text.as_str());
        let warning = |help: &str| {
            Diagnostic::warning(span.clone(), format!("`{text}` is read as an atom here"), help)
        };
        if let Some((copies, atom)) =
            text.split_once('·').filter(|(copies, _)| (self.is_param)(copies))
        {
            return Some(
                warning(&format!("write `{copies}*{atom}` for copies"))
                    .replaced_by(format!("{copies}*{atom}")),
            );
        }
        let next = after.first().filter(|_| item.factors.is_empty())?;
        if (self.is_param)(text) && next.factors.is_empty() && is_repeatable(next) {
            let help = format!("it is a param; for that many copies, write `{text}*`");
            return Some(warning(&help).fixed_by(span.end..next.span.start, "*"));
        }
        let is = |word: &str| word.eq_ignore_ascii_case(text);
        let word = PLACE_WORDS
            .into_iter()
            .chain(OTHER_WORDS)
            .chain(Word::STATEMENTS.map(Word::text))
            .find(|word| is(word))?;
        let starts_line =
            source[..span.start].trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
        let is_statement = Word::among(&Word::STATEMENTS, word).is_some();
        let is_action = |word: &str| {
            ["add", "remove", "set"].iter().any(|action| action.eq_ignore_ascii_case(word))
        };
        let in_action = matches!(position, Position::Action(_));
        let last_atom = if let [last] = after {
            plain_atom(last).filter(|_| last.factors.is_empty())
        } else {
            None
        };
        let from_previous =
            before.last().map_or(span.start, |previous| previous.span.end)..span.end;
        Some(match (word, position, last_atom) {
            ("all" | "every" | "each", Position::Action(Some(keyword)), Some(atom))
                if before.is_empty() =>
            {
                let meant = format!("set {} = 0", written(&atom.text));
                warning(&format!("to remove every copy, write `{meant}`"))
                    .fixed_by(keyword..atom.span.end, meant)
            }
            // The number is an error, which says where the period goes.
            ("every", Position::Action(_), _) if matches!(next.kind, ItemKind::Number(_)) => {
                return None;
            }
            ("every", Position::Action(_), Some(period)) if (self.is_param)(&period.text) => {
                warning(&format!(
                    "the period comes before `do`: write `at 5 every {} do …`",
                    period.text
                ))
            }
            ("all" | "every" | "each" | "half", Position::Action(_), _) => warning(
                "`add` and `remove` take fixed numbers of copies; work one out with `set a = …`",
            ),
            _ if is_statement && starts_line && word != text => {
                warning(&format!("keywords are in lower case: write `{word}`")).replaced_by(word)
            }
            _ if before.is_empty() => return None,
            _ if is_statement => {
                warning("a statement starts a line of its own").replaced_by(format!("\n{word}"))
            }
            (_, _, Some(_))
                if PLACE_WORDS.contains(&word)
                    && position != Position::Left
                    && position != Position::Right(true) =>
            {
                warning("a place is written with `in`, in lower case").replaced_by("in")
            }
            ("in", Position::Right(true) | Position::Left, _) => {
                warning("a place is written last, as in `a => b @ 1 in m`")
            }
            ("and" | "then", ..)
                if in_action && plain_atom(next).is_some_and(|next| is_action(&next.text)) =>
            {
                warning("actions are joined with commas").fixed_by(from_previous, ",")
            }
            _ if in_action && is_action(word) => match before.last().and_then(plain_atom) {
                Some(previous)
                    if ["and", "then"].contains(&previous.text.to_ascii_lowercase().as_str()) =>
                {
                    return None;
                }
                _ => warning("actions are joined with commas")
                    .fixed_by(from_previous, format!(", {word}")),
            },
            ("and" | "plus", ..) => {
                warning("the parts of a term stand side by side, with nothing between them")
                    .fixed_by(from_previous, "")
            }
            ("at" | "rate" | "with", Position::Right(false), _) => {
                warning("the rate of a rule comes after `@`")
            }
            ("on", ..) => {
                warning("an atom on a wrap is matched as `(a ~x | ~X)`, or rewritten with `->`")
            }
            ("if" | "when" | "unless", Position::Right(_), _) => warning(
                "a rule has no condition; put it in the rate, as in `@ if(count(a) > 0, 1, 0)`",
            ),
            _ => warning(&format!(
                "it is no keyword in this position; if it is an atom, write `\"{text}\"`"
            )),
        })
    }
}
