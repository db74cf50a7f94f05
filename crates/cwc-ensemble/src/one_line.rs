//! Any text as one line of a file whose format goes by lines.

/// Without line breaks.
pub fn escape(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A").replace('\r', "%0D")
}

/// The reverse of [`escape`].
pub fn unescape(line: &str) -> String {
    line.replace("%0D", "\r").replace("%0A", "\n").replace("%25", "%")
}
