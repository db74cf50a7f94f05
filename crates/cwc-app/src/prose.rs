//! Markdown blocks as views.

use cwc_teach::markdown::{Block, Style, blocks, spans};
use sycamore::prelude::*;

use crate::term_text::coloured;
use crate::workbench::Bench;

pub fn line(text: &str) -> View {
    let span = |(style, text): (Style, &str)| {
        let text = text.to_owned();
        match style {
            Style::Plain => text.into(),
            Style::Code => view! { code { (text) } },
            Style::Strong => view! { strong { (text) } },
            Style::Emphasis => view! { em { (text) } },
        }
    };
    spans(text).into_iter().map(span).collect::<Vec<View>>().into()
}

fn each<T>(items: &[T], make: &dyn Fn(&T) -> View) -> View {
    items.iter().map(make).collect::<Vec<View>>().into()
}

fn block(bench: Bench, block: &Block) -> View {
    let inner = match block {
        Block::Heading(_, text) | Block::Paragraph(text) => line(text),
        Block::Code { text, .. } => coloured(bench, text.trim_end()),
        Block::List(items) => each(items, &|item| {
            let item = line(item);
            view! { li { (item) } }
        }),
        Block::Table(rows) => each(rows, &|row| {
            let cells = each(row, &|cell| {
                let cell = line(cell);
                if std::ptr::eq(row, &rows[0]) {
                    view! { th { (cell) } }
                } else {
                    view! { td { (cell) } }
                }
            });
            view! { tr { (cells) } }
        }),
    };
    match block {
        Block::Heading(..) => view! { h3 { (inner) } },
        Block::Paragraph(_) => view! { p { (inner) } },
        Block::Code { .. } => view! { pre { (inner) } },
        Block::List(_) => view! { ul { (inner) } },
        Block::Table(_) => view! { table { tbody { (inner) } } },
    }
}

pub fn prose(bench: Bench, blocks: &[Block]) -> View {
    let blocks = each(blocks, &|each| block(bench, each));
    view! { div(class="prose") { (blocks) } }
}

/// The page's syntax reference is the manual's, without its title.
pub fn reference(bench: Bench) -> View {
    prose(bench, &blocks(include_str!("../../../docs/language.md"))[1..])
}
