//! What a plot shows, apart from how it is drawn.

use std::rc::Rc;

/// A column of numbers, shared so that a chart is cheap to rebuild and to clone.
pub type Data = Rc<Vec<f64>>;

/// Series over shared axes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chart {
    /// The title of the x axis.
    pub x_label: String,
    /// The title of the y axis.
    pub y_label: String,
    /// The extent of the x axis. If it is empty, as by default, the data decides.
    pub x_range: (f64, f64),
    /// Whether the x axis is logarithmic.
    pub log_x: bool,
    /// Bands, bars and faint series are drawn first, whatever their place here.
    pub series: Vec<Series>,
    /// Sentences that a reader needs, such as what sets a pinned run apart.
    pub notes: Vec<String>,
}

/// Values of `y` against ascending `x`, as far as both go. A value that is not finite is a gap.
#[derive(Clone, Debug, PartialEq)]
pub struct Series {
    /// Series that share a name have one entry in the legend, and are hidden together.
    pub name: String,
    /// From [`crate::palette::curve_slots`].
    pub slot: usize,
    /// Positions along the x axis.
    pub x: Data,
    /// The value at each.
    pub y: Data,
    /// How it is drawn.
    pub kind: Kind,
}

impl Series {
    /// A series with the given fields.
    pub fn new(name: &str, slot: usize, kind: Kind, x: Data, y: Data) -> Series {
        Series { name: name.to_owned(), slot, x, y, kind }
    }

    /// The `x` that have a `y`.
    pub(crate) fn paired_x(&self) -> &[f64] {
        &self.x[..self.x.len().min(self.y.len())]
    }
}

/// How a series is drawn.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    /// Counts: each value holds until the next.
    Steps,
    /// Means and responses. A short series also gets a dot at each value.
    Line,
    /// A pinned run or an exact solution: steps if all values are whole, and otherwise a line.
    Dashed,
    /// A single run behind a band, left out of the read-out; steps or a line as for `Dashed`.
    Faint,
    /// The area from `y` up to `high`.
    Band {
        /// The upper edge.
        high: Data,
    },
    /// Measurements. Their `x` need not ascend.
    Points,
    /// The way that a run takes through a phase plot. Its `x` need not ascend.
    Path {
        /// Of each value.
        times: Data,
        /// Whether it is of a pinned run, and so dashed.
        is_pinned: bool,
    },
    /// A histogram. `x` holds the centres of the bars or, if it has one value more than `y`, their
    /// edges.
    Bars,
    /// An upright line at each `x`, such as the time of a division. Each `y` is NaN.
    Marks,
}

/// A value for each pair of an `x` and a `y`. Cells are equally large, however the values are spaced.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HeatMap {
    /// The title of the x axis.
    pub x_label: String,
    /// The title of the y axis.
    pub y_label: String,
    /// The title of the colour bar.
    pub value_label: String,
    /// The value of each column.
    pub x: Vec<f64>,
    /// The value of each row, from the bottom.
    pub y: Vec<f64>,
    /// The value for `x[i]` and `y[j]` is at `j * x.len() + i`. NaN leaves a cell blank.
    pub values: Vec<f64>,
}
