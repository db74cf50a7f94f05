/// Text under keys. The browser's may be full, blocked or missing.
pub trait Storage {
    fn get(&self, key: &str) -> Option<String>;
    /// Says whether it worked.
    fn set(&self, key: &str, value: &str) -> bool;
    fn remove(&self, key: &str);
    fn keys(&self) -> Vec<String>;
}

/// The browser's `localStorage`.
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
        let _ = local().map(|storage| storage.remove_item(key));
    }

    fn keys(&self) -> Vec<String> {
        let Some(storage) = local() else { return Vec::new() };
        (0..storage.length().unwrap_or(0)).filter_map(|at| storage.key(at).ok()?).collect()
    }
}

const TAB_KEY: &str = "cwc.draft";

fn tab_storage() -> Option<web_sys::Storage> {
    sycamore::web::window().session_storage().ok().flatten()
}

/// Notes which draft this tab shows. A reload straight after a first edit can overtake the write
/// to the history entry, but not this one.
pub fn note_draft(id: Option<&str>) {
    let _ = tab_storage().map(|storage| storage.set_item(TAB_KEY, id.unwrap_or_default()));
}

pub fn draft_before_reload() -> Option<String> {
    let navigation = sycamore::web::window().performance()?.navigation();
    let is_reload = navigation.type_() == web_sys::PerformanceNavigation::TYPE_RELOAD;
    tab_storage().filter(|_| is_reload)?.get_item(TAB_KEY).ok()?
}
