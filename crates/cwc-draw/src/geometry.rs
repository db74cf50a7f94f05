//! Points, sizes and rectangles, with y downwards.

/// A position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    /// Rightwards.
    pub x: f64,
    /// Downwards.
    pub y: f64,
}

/// The extent of something, without its position.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Size {
    /// Along x.
    pub width: f64,
    /// Along y.
    pub height: f64,
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    /// The left edge.
    pub x: f64,
    /// The top edge.
    pub y: f64,
    /// Along x.
    pub width: f64,
    /// Along y.
    pub height: f64,
}

/// Distances from the four sides of a rectangle.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sides {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

pub(crate) fn lerp(from: f64, to: f64, t: f64) -> f64 {
    from + (to - from) * t
}

impl Point {
    /// The point at `x` and `y`.
    pub const fn new(x: f64, y: f64) -> Point {
        Point { x, y }
    }

    /// In a straight line.
    pub fn distance(self, other: Point) -> f64 {
        let (x, y) = (self.x - other.x, self.y - other.y);
        (x * x + y * y).sqrt()
    }

    pub(crate) fn moved(self, x: f64, y: f64) -> Point {
        Point::new(self.x + x, self.y + y)
    }

    /// The point a part `t` of the way to `other`.
    pub fn towards(self, other: Point, t: f64) -> Point {
        Point::new(lerp(self.x, other.x, t), lerp(self.y, other.y, t))
    }
}

impl Size {
    /// A size of `width` by `height`.
    pub const fn new(width: f64, height: f64) -> Size {
        Size { width, height }
    }

    /// With a tolerance for rounding.
    pub(crate) fn fits(self, space: Size) -> bool {
        self.width <= space.width + 1e-6 && self.height <= space.height + 1e-6
    }

    /// The factor by which this must be scaled to just fit into `space`.
    pub(crate) fn scale_into(self, space: Size) -> f64 {
        (space.width / self.width).min(space.height / self.height)
    }

    pub(crate) fn outset(self, by: Sides) -> Size {
        Size::new(self.width + by.left + by.right, self.height + by.top + by.bottom)
    }
}

impl From<Size> for Rect {
    fn from(size: Size) -> Rect {
        Rect::new(0.0, 0.0, size.width, size.height)
    }
}

impl Rect {
    pub(crate) const fn new(x: f64, y: f64, width: f64, height: f64) -> Rect {
        Rect { x, y, width, height }
    }

    pub(crate) fn around(centre: Point, size: Size) -> Rect {
        let Size { width, height } = size;
        Rect::new(centre.x - width / 2.0, centre.y - height / 2.0, width, height)
    }

    /// Its width and height.
    pub fn size(self) -> Size {
        Size::new(self.width, self.height)
    }

    /// The right edge.
    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub(crate) fn bottom(self) -> f64 {
        self.y + self.height
    }

    /// The middle.
    pub fn centre(self) -> Point {
        Point::new(self.x + self.width / 2.0, self.y + self.height / 2.0)
    }

    /// Whether `point` is inside or on the edge.
    pub fn contains(self, point: Point) -> bool {
        (self.x..=self.right()).contains(&point.x) && (self.y..=self.bottom()).contains(&point.y)
    }

    pub(crate) fn holds(self, inner: Rect) -> bool {
        self.contains(Point::new(inner.x, inner.y))
            && self.contains(Point::new(inner.right(), inner.bottom()))
    }

    /// The least rectangle that holds both.
    pub(crate) fn joined(self, other: Rect) -> Rect {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        Rect::new(x, y, self.right().max(other.right()) - x, self.bottom().max(other.bottom()) - y)
    }

    pub(crate) fn overlaps(self, other: Rect) -> bool {
        self.x < other.right()
            && other.x < self.right()
            && self.y < other.bottom()
            && other.y < self.bottom()
    }

    /// Larger by `by` on every side; smaller for a negative amount, but never less than a point.
    pub(crate) fn grown(self, by: f64) -> Rect {
        let grow = |length: f64| (length + 2.0 * by).max(0.0);
        Rect::around(self.centre(), Size::new(grow(self.width), grow(self.height)))
    }

    pub(crate) fn moved(self, x: f64, y: f64) -> Rect {
        Rect { x: self.x + x, y: self.y + y, ..self }
    }

    pub(crate) fn inset(self, by: Sides) -> Rect {
        let (width, height) = (self.width - by.left - by.right, self.height - by.top - by.bottom);
        Rect::new(self.x + by.left, self.y + by.top, width, height)
    }

    pub(crate) fn towards(self, other: Rect, t: f64) -> Rect {
        let size = Size::new(lerp(self.width, other.width, t), lerp(self.height, other.height, t));
        Rect::around(self.centre().towards(other.centre(), t), size)
    }

    /// How far `point` is outside this rectangle with rounded corners; negative inside it.
    pub(crate) fn distance(self, radius: f64, point: Point) -> f64 {
        let x = (point.x - self.centre().x).abs() - self.width / 2.0 + radius;
        let y = (point.y - self.centre().y).abs() - self.height / 2.0 + radius;
        Point::new(x.max(0.0), y.max(0.0)).distance(Point::default()) + x.max(y).min(0.0) - radius
    }
}
