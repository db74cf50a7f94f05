//! From a source with its families written out, back to the text that its author sees.

use cwc_core::Span;

use crate::{Checked, Diagnostic};

/// Where each part of a written-out source came from. Empty for a source without families.
#[derive(Default)]
pub struct Origins {
    /// In order. Each reaches to the next.
    pieces: Vec<Piece>,
    /// In order.
    pub members: Vec<Member>,
}

struct Piece {
    start: u32,
    written: std::ops::Range<u32>,
    /// False for a name or a number that takes the place of what was written.
    is_copied: bool,
}

pub struct Member {
    /// In the written-out source.
    pub span: Span,
    /// The whole family, as written.
    pub family: Span,
    /// Such as `i = 3, s = A`.
    pub indices: String,
    /// Whether each index that runs through a range is in the middle of it.
    pub is_central: bool,
}

impl Origins {
    /// Notes that the text from `start` on stands for `written`.
    pub fn add(&mut self, start: usize, written: Span, is_copied: bool) {
        let written = written.start as u32..written.end as u32;
        self.pieces.push(Piece { start: start as u32, written, is_copied });
    }

    /// Forgets all but the first so many bytes and members.
    pub fn truncate(&mut self, bytes: usize, members: usize) {
        while self.pieces.pop_if(|piece| piece.start as usize >= bytes).is_some() {}
        self.members.truncate(members);
    }

    fn member(&self, offset: usize) -> Option<&Member> {
        let after = self.members.partition_point(|member| member.span.start <= offset);
        self.members[..after].last().filter(|member| offset <= member.span.end)
    }

    /// Whether this is in a member that may lie at the edge of a row or a lattice, where it is
    /// usual to name a neighbour that does not exist.
    pub fn may_be_at_an_edge(&self, offset: usize) -> bool {
        self.member(offset).is_some_and(|member| !member.is_central)
    }

    /// Whether two places are in members of one family.
    pub fn are_related(&self, a: usize, b: usize) -> bool {
        self.member(a).zip(self.member(b)).is_some_and(|(a, b)| a.family == b.family)
    }

    /// The written text that a span stands for, and whether it is a plain copy of that.
    fn written(&self, span: &Span) -> (Span, bool) {
        let holder = |offset: usize| {
            self.pieces.partition_point(|piece| piece.start as usize <= offset).saturating_sub(1)
        };
        let (first, last) = (holder(span.start), holder(span.start.max(span.end.max(1) - 1)));
        let place = |piece: &Piece, offset: usize, otherwise: u32| {
            let copied = piece.written.start + (offset as u32 - piece.start);
            (if piece.is_copied { copied.min(piece.written.end) } else { otherwise }) as usize
        };
        let (from, to) = (&self.pieces[first], &self.pieces[last]);
        let start = place(from, span.start, from.written.start);
        let end = if span.is_empty() { start } else { place(to, span.end, to.written.end) };
        (start..end.max(start), span.is_empty() || (first == last && from.is_copied))
    }

    /// Makes every span one of the written text.
    pub fn lead_back(&self, checked: &mut Checked) {
        let model = &mut checked.model;
        let statement = |span: &mut Span| {
            let family = self.member(span.start).map(|member| member.family.clone());
            *span = family.unwrap_or_else(|| self.written(span).0);
        };
        model.rules.iter_mut().for_each(|rule| statement(&mut rule.span));
        model.events.iter_mut().for_each(|event| statement(&mut event.span));
        model.sweeps.iter_mut().for_each(|sweep| statement(&mut sweep.span));
        for param in &mut model.params {
            // No slider could rewrite the value of one member.
            param.derived |= self.member(param.span.start).is_some();
            param.span = self.written(&param.span).0;
        }
        self.say_once(&mut checked.diagnostics);
        self.say_once(&mut checked.hints);
    }

    /// Keeps what is said about a piece of a family for the first member that it is said of.
    fn say_once(&self, diagnostics: &mut Vec<Diagnostic>) {
        let mut said: Vec<(Span, bool, usize)> = Vec::new();
        diagnostics.retain_mut(|diagnostic| {
            if diagnostic.span == (0..0) {
                return true;
            }
            let member = self.member(diagnostic.span.start);
            diagnostic.span = self.written(&diagnostic.span).0;
            diagnostic.fix.take_if(|fix| {
                let is_copied;
                (fix.span, is_copied) = self.written(&fix.span);
                !is_copied
            });
            let Some(member) = member else { return true };
            let own = (diagnostic.span.clone(), diagnostic.is_error(), member.span.start);
            if said.iter().any(|other| (&other.0, other.1) == (&own.0, own.1) && other.2 != own.2) {
                return false;
            }
            said.push(own);
            diagnostic.message += &format!(" (for {})", member.indices);
            true
        });
    }
}
