//! Markdown as a list of elements and texts. The result is data and never HTML, so a lesson from a
//! link cannot put markup or scripts in the page.

use base64::Engine;
use pulldown_cmark::{
    Alignment, BrokenLink, CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag, TagEnd,
};

/// Elements inside one another. Deeper ones give only their text.
const MAX_DEPTH: usize = 24;

/// Every `Open` has its `Close`.
#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// An HTML element, with its attributes.
    Open(&'static str, Vec<(&'static str, String)>),
    /// Ends the latest element that is open.
    Close,
    /// Never markup.
    Text(String),
    /// A block of code: its language and its text.
    Code(String, String),
}

/// Reads the parts of a text, all of which may use the links that it defines.
pub struct Markdown {
    /// Each label in lower case, with its address.
    definitions: Vec<(String, String)>,
}

impl Markdown {
    /// For the parts of this text.
    pub fn new(whole: &str) -> Markdown {
        let parser = Parser::new(whole);
        let definitions = parser.reference_definitions().iter();
        Markdown {
            definitions: definitions
                .map(|(label, it)| (label.to_lowercase(), it.dest.to_string()))
                .collect(),
        }
    }

    /// CommonMark with tables. HTML in it stays text, and its comments are left out.
    pub fn tokens(&self, part: &str) -> Vec<Token> {
        let resolve = |link: BrokenLink| {
            let label = link.reference.to_lowercase();
            let (_, address) = self.definitions.iter().find(|it| it.0 == label)?;
            Some((CowStr::from(address.clone()), CowStr::from("")))
        };
        let mut events =
            Parser::new_with_broken_link_callback(part, Options::ENABLE_TABLES, Some(resolve));
        let mut writer = Writer::default();
        while let Some(event) = events.next() {
            match event {
                Event::Start(Tag::CodeBlock(kind)) => {
                    let language =
                        if let CodeBlockKind::Fenced(word) = kind { word } else { "".into() };
                    writer.tokens.push(Token::Code(language.to_string(), plain_text(&mut events)));
                }
                Event::Start(Tag::HtmlBlock) => {
                    let text = plain_text(&mut events);
                    if !is_comment(&text) {
                        writer.leaf("p", Vec::new(), &text);
                    }
                }
                Event::Start(Tag::Image { dest_url, .. }) => {
                    writer.image(&dest_url, plain_text(&mut events))
                }
                Event::Start(tag) => writer.start(tag),
                Event::End(tag) => writer.end(tag),
                Event::Code(text) => writer.leaf("code", Vec::new(), &text),
                Event::InlineHtml(text) if is_comment(&text) => {}
                Event::Text(text) | Event::InlineHtml(text) => writer.text(&text),
                Event::SoftBreak => writer.text(" "),
                Event::HardBreak => writer.leaf("br", Vec::new(), ""),
                Event::Rule => writer.leaf("hr", Vec::new(), ""),
                _ => {}
            }
        }
        writer.tokens
    }
}

fn is_comment(html: &str) -> bool {
    let inner = html.trim().strip_prefix("<!--").and_then(|rest| rest.strip_suffix("-->"));
    inner.is_some_and(|inner| !inner.contains("-->"))
}

/// The text up to the end of the element that has just started.
fn plain_text<'t>(events: &mut impl Iterator<Item = Event<'t>>) -> String {
    let (mut text, mut depth) = (String::new(), 0);
    for event in events {
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) if depth == 0 => break,
            Event::End(_) => depth -= 1,
            Event::Text(part) | Event::Code(part) | Event::Html(part) | Event::InlineHtml(part) => {
                text += &part
            }
            _ => text += " ",
        }
    }
    text
}

#[derive(Default)]
struct Writer {
    tokens: Vec<Token>,
    depth: usize,
    columns: Vec<Alignment>,
    column: usize,
    is_in_head: bool,
}

impl Writer {
    fn text(&mut self, text: &str) {
        match self.tokens.last_mut() {
            Some(Token::Text(last)) => *last += text,
            _ if text.is_empty() => {}
            _ => self.tokens.push(Token::Text(text.to_owned())),
        }
    }

    fn leaf(&mut self, name: &'static str, attributes: Vec<(&'static str, String)>, text: &str) {
        self.tokens.push(Token::Open(name, attributes));
        self.text(text);
        self.tokens.push(Token::Close);
    }

    fn image(&mut self, address: &str, description: String) {
        match Address::of(address) {
            Address::Picture | Address::OwnSite => {
                self.leaf("img", vec![("src", address.to_owned()), ("alt", description)], "");
            }
            // The page asks nothing of another site, which could otherwise watch who reads a lesson.
            Address::OtherSite => {
                let name = if description.is_empty() { address } else { &description };
                self.leaf("a", link(address), &format!("Picture: {name}"));
            }
            Address::Fragment | Address::Refused => self.text(&description),
        }
    }

    fn start(&mut self, tag: Tag) {
        let (name, attributes) = match tag {
            // The lesson's title is an `h2` of the page.
            Tag::Heading { level, .. } => {
                (if (level as usize) < 3 { "h3" } else { "h4" }, Vec::new())
            }
            Tag::List(Some(start)) => ("ol", vec![("start", start.to_string())]),
            Tag::Link { link_type: LinkType::Email, dest_url, .. } => {
                ("a", link(&format!("mailto:{dest_url}")))
            }
            Tag::Link { dest_url, .. } => ("a", link(&dest_url)),
            Tag::Table(columns) => {
                self.columns = columns;
                ("table", Vec::new())
            }
            Tag::TableHead | Tag::TableRow => {
                (self.is_in_head, self.column) = (tag == Tag::TableHead, 0);
                ("tr", Vec::new())
            }
            Tag::TableCell => {
                let class = match self.columns.get(self.column) {
                    Some(Alignment::Center) => vec![("class", "centred".to_owned())],
                    Some(Alignment::Right) => vec![("class", "right".to_owned())],
                    _ => Vec::new(),
                };
                (if self.is_in_head { "th" } else { "td" }, class)
            }
            Tag::Paragraph => ("p", Vec::new()),
            Tag::BlockQuote(_) => ("blockquote", Vec::new()),
            Tag::List(None) => ("ul", Vec::new()),
            Tag::Item => ("li", Vec::new()),
            Tag::Emphasis => ("em", Vec::new()),
            Tag::Strong => ("strong", Vec::new()),
            _ => ("span", Vec::new()),
        };
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            self.tokens.push(Token::Open(name, attributes));
        }
    }

    fn end(&mut self, tag: TagEnd) {
        self.column += usize::from(tag == TagEnd::TableCell);
        if self.depth <= MAX_DEPTH {
            self.tokens.push(Token::Close);
        }
        self.depth -= 1;
    }
}

/// Where a link or a picture leads.
#[derive(PartialEq)]
pub(crate) enum Address {
    /// Such as `#example=virus`.
    Fragment,
    OwnSite,
    OtherSite,
    /// One that is held in the address itself.
    Picture,
    /// A script, or anything else that is not known to be safe.
    Refused,
}

impl Address {
    pub(crate) fn of(address: &str) -> Address {
        let lower = address.to_ascii_lowercase().replace('\\', "/");
        let first_part = lower.split(['/', '?', '#']).next().unwrap_or_default();
        match () {
            () if lower.starts_with('#') => Address::Fragment,
            () if ["http://", "https://", "//", "mailto:"]
                .iter()
                .any(|it| lower.starts_with(it)) =>
            {
                Address::OtherSite
            }
            () if lower.starts_with("data:image/") => Address::Picture,
            () if first_part.contains(':')
                || lower.starts_with(' ')
                || lower.contains(char::is_control) =>
            {
                Address::Refused
            }
            () => Address::OwnSite,
        }
    }
}

fn link(address: &str) -> Vec<(&'static str, String)> {
    let href = ("href", address.to_owned());
    match Address::of(address) {
        Address::Picture | Address::Refused => Vec::new(),
        // In a tab of its own, so that the lesson stays open.
        _ => vec![href, ("target", "_blank".to_owned()), ("rel", "noopener noreferrer".to_owned())],
    }
}

/// The line that defines `[label]` as a picture held in the text itself, or `None` if the bytes are
/// no PNG, JPEG, GIF, WebP or SVG.
pub fn picture_definition(label: &str, bytes: &[u8]) -> Option<String> {
    let kind = match bytes {
        [0x89, b'P', b'N', b'G', ..] => "png",
        [0xff, 0xd8, ..] => "jpeg",
        [b'G', b'I', b'F', ..] => "gif",
        [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => "webp",
        _ if bytes.windows(4).take(2000).any(|window| window == b"<svg") => "svg+xml",
        _ => return None,
    };
    let data = base64::engine::general_purpose::STANDARD.encode(bytes);
    Some(format!("[{label}]: data:image/{kind};base64,{data}\n"))
}

/// The offset and the address of each picture of a text.
pub(crate) fn pictures(text: &str) -> Vec<(usize, String)> {
    let picture = |(event, bytes): (Event, std::ops::Range<usize>)| match event {
        Event::Start(Tag::Image { dest_url, .. }) => Some((bytes.start, dest_url.to_string())),
        _ => None,
    };
    Parser::new(text).into_offset_iter().filter_map(picture).collect()
}
