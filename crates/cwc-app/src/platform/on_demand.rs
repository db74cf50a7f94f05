//! Code that a first visit does not load.
//!
//! A release build moves whatever is reached only through [`on_demand!`] into a file of its own,
//! which shares the module's memory. A debug build is not split.

use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use wasm_bindgen_futures::spawn_local;
pub use wasm_split_helpers::SplitLoaderError;

use super::reactive::transaction;

/// A function whose code may have yet to arrive.
pub struct Deferred<F>(pub Pin<Box<dyn Future<Output = Result<F, SplitLoaderError>>>>);

/// `on_demand!(name: fn(A) -> B)` gives a function of this module as a [`Deferred`]. Its code goes
/// into the part `panels`, unless another is named first.
macro_rules! on_demand {
    ($function:ident: $type:ty) => {
        $crate::platform::on_demand::on_demand!(panels, $function: $type)
    };
    ($part:ident, $function:ident: $type:ty) => {{
        use $crate::platform::on_demand::{Deferred, SplitLoaderError};

        #[cfg(not(debug_assertions))]
        #[wasm_split_helpers::wasm_split($part, fallible)]
        fn $function() -> Result<$type, SplitLoaderError> {
            Ok(self::$function)
        }
        #[cfg(debug_assertions)]
        async fn $function() -> Result<$type, SplitLoaderError> {
            Ok(self::$function)
        }
        Deferred(Box::pin($function()))
    }};
}
pub(crate) use on_demand;

impl<F: 'static> Deferred<F> {
    /// Gives `then` the function, or `None` if it cannot be loaded. That is at once if it has been
    /// used before.
    pub fn load(mut self, then: Box<dyn FnOnce(Option<F>)>) {
        match self.0.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(function) => then(function.ok()),
            Poll::Pending => spawn_local(async move {
                let function = self.0.await.ok();
                transaction(|| then(function));
            }),
        }
    }
}
