//! Making a link to the open model.

use cwc_core::limits::MAX_SOURCE_BYTES;
use cwc_formats::link::{Link, MAX_URL_BYTES, encode};
use cwc_worker::files::LinkWriter;

use super::lessons::work_on_show;
use crate::platform::history::page_url;
use crate::platform::on_demand::on_demand;
use crate::platform::workers::call;
use crate::state::{Bench, options};

/// A longer source is compressed in a worker. Safari then no longer allows the link to be copied
/// without another click.
const LONGEST_COMPRESSED_AT_ONCE: usize = 200_000;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ShareError {
    #[error("This model is too large for a link: browsers would refuse one so long.")]
    TooLong,
    #[error("No link was made: {0}.")]
    Worker(#[from] cwc_worker::Error),
}

type Done = Box<dyn Fn(Result<String, ShareError>)>;

/// Gives `done` the URL of the whole workbench with this model, at once unless the source is long.
pub fn make_url(bench: Bench, done: Done) {
    let mut link = bench.link();
    options::set(&mut link.options, "embed", None);
    if let Some(lesson) = bench.lesson.get_clone().filter(|_| bench.env.embedded.get()) {
        let work = work_on_show(bench, &lesson).encode();
        options::set(&mut link.options, options::LESSON_WORK, Some(&work));
    }
    if link.source.len() <= LONGEST_COMPRESSED_AT_ONCE {
        done(url(encode(&link)));
    } else if link.source.len() <= MAX_SOURCE_BYTES {
        on_demand!(compress: fn(Link, Done)).load(Box::new(move |compress| match compress {
            Some(compress) => compress(link, done),
            None => done(Err(cwc_worker::Error::NotLoaded.into())),
        }));
    } else {
        done(Err(ShareError::TooLong));
    }
}

fn compress(link: Link, done: Done) {
    call::<LinkWriter, _>(link, move |fragment| {
        done(fragment.map_err(ShareError::from).and_then(url))
    });
}

fn url(fragment: String) -> Result<String, ShareError> {
    let url = format!("{}#{fragment}", page_url());
    if url.len() <= MAX_URL_BYTES { Ok(url) } else { Err(ShareError::TooLong) }
}

/// The HTML that shows the small view of a link on a course page.
pub fn embed_code(url: &str) -> String {
    let url = format!("{url}&embed=1").replace('&', "&amp;");
    format!(
        r#"<iframe src="{url}" title="CWC Workbench" width="100%" height="640" allow="clipboard-write"></iframe>"#
    )
}
