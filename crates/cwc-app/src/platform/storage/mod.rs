//! Where the page keeps things between visits.

#[cfg(test)]
mod memory;
mod persistence;
mod site;

#[cfg(test)]
pub use memory::Memory;
pub use persistence::Persistence;
pub use site::Site;

/// Text under keys. The browser's may be full, blocked or missing.
pub trait Storage {
    fn get(&self, key: &str) -> Option<String>;
    /// Says whether it worked.
    fn set(&self, key: &str, value: &str) -> bool;
    fn remove(&self, key: &str);
    fn keys(&self) -> Vec<String>;
}

/// The browser's `localStorage`.
#[derive(Default)]
pub struct Local;

fn local() -> Option<web_sys::Storage> {
    sycamore::web::window().local_storage().ok().flatten()
}

impl Storage for Local {
    fn get(&self, key: &str) -> Option<String> {
        local()?.get_item(key).ok()?
    }

    fn set(&self, key: &str, value: &str) -> bool {
        local().is_some_and(|storage| storage.set_item(key, value).is_ok())
    }

    fn remove(&self, key: &str) {
        if let Some(storage) = local() {
            let _ = storage.remove_item(key);
        }
    }

    fn keys(&self) -> Vec<String> {
        let Some(storage) = local() else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|at| storage.key(at).ok()?).collect()
    }
}
