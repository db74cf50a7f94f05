//! Markdown as views.

mod spans;

use cwc_core::Model;
use cwc_lessons::markdown::Token;
use sycamore::prelude::*;
use sycamore::web::custom_element;

use super::code::coloured;
use super::flow::each;
use spans::{Style, spans};

/// A message, with code between backticks.
pub fn line(text: &str) -> View {
    each(spans(text), |(style, text)| {
        let text = text.to_owned();
        match style {
            Style::Plain => text.into(),
            Style::Code => view! { code { (text) } },
            Style::Strong => view! { strong { (text) } },
            Style::Emphasis => view! { em { (text) } },
        }
    })
}

/// Atoms in code take their colours from `model`.
pub fn prose(model: &Model, tokens: Vec<Token>) -> View {
    let (mut open, mut children) = (Vec::new(), Vec::<View>::new());
    for token in tokens {
        match token {
            Token::Open(name, attributes) => {
                open.push((name, attributes, std::mem::take(&mut children)))
            }
            Token::Text(text) => children.push(text.into()),
            Token::Code(_, text) => children.push(code_block(model, &text)),
            Token::Close => {
                let Some((name, attributes, siblings)) = open.pop() else { continue };
                let mut element =
                    custom_element(name).children(std::mem::replace(&mut children, siblings));
                for (key, value) in attributes {
                    element = element.attr(key, value);
                }
                children.push(element.into());
            }
        }
    }
    view! { div(class="prose") { (children) } }
}

pub fn code_block(model: &Model, source: &str) -> View {
    let code = coloured(model, source.trim_end());
    view! { pre { (code) } }
}
