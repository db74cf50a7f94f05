//! Holds a worker to its limit. Every kind of work allocates, so none has to count its own bytes.

use std::alloc::{GlobalAlloc, Layout, System};
use std::arch::wasm32::memory_size;
use std::cell::Cell;

use wasm_bindgen::prelude::*;

use super::{limit, set_limit};

const PAGE_BYTES: u64 = 1 << 16;
/// A worker tells the page its size each time it has grown by this much: 2 MB.
const PAGES_PER_REPORT: usize = 32;
/// From this size on, a block is only moved to memory that is known to be within the limit.
const LARGE_BLOCK_BYTES: usize = 1 << 20;

thread_local! {
    /// In pages. The page itself is never checked, since stopping it would lose the user's text.
    static NEXT_CHECK: Cell<usize> = const { Cell::new(usize::MAX) };
}

#[wasm_bindgen]
extern "C" {
    // The allocator must not allocate, and passing a string to JavaScript can. A number cannot.
    #[wasm_bindgen(js_name = postMessage)]
    fn report(megabytes: u32);
    #[wasm_bindgen(js_namespace = cwcHost, js_name = throwOutOfMemory)]
    fn throw_out_of_memory();
}

/// From now on this worker reports its size, and throws rather than grow past the limit.
#[wasm_bindgen(js_name = limitMemory)]
pub fn limit_memory(megabytes: u32) {
    set_limit(megabytes);
    NEXT_CHECK.set(0);
}

pub fn size() -> u32 {
    (memory_size(0) as u64 * PAGE_BYTES / 1_000_000) as u32
}

/// New pages cost the device nothing until they are written to, so it is enough to check a block
/// before it is handed out.
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() || memory_size(0) >= NEXT_CHECK.get() {
        check(block.is_null());
    }
    block
}

#[cold]
fn check(is_refused: bool) {
    if is_refused || size() > limit() {
        if NEXT_CHECK.get() != usize::MAX {
            throw_out_of_memory();
        }
        std::process::abort();
    }
    NEXT_CHECK.set(memory_size(0) + PAGES_PER_REPORT);
    report(size());
}

struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

// SAFETY: all blocks come from `System` and go back to it. An exception from JavaScript runs no
// Rust destructors, and is only thrown once `System` has returned.
unsafe impl GlobalAlloc for Limited {
    #[inline(never)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        checked(unsafe { System.alloc(layout) })
    }

    // It reads the header before the block. Inlined beside the allocation of a zeroed block, that
    // read is optimised to zero, and the allocator finds its heap corrupt.
    #[inline(never)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(block, layout) }
    }

    #[inline(never)]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        let is_safe = layout.size() < LARGE_BLOCK_BYTES
            || new_size <= layout.size()
            || size() + (new_size / 1_000_000) as u32 <= limit();
        // SAFETY: the caller promises that `block` has `layout`, and that `new_size` is valid for
        // its alignment. A block that is copied grows, and `alloc` never returns null.
        unsafe {
            if is_safe {
                return checked(System.realloc(block, layout, new_size));
            }
            let moved = self.alloc(Layout::from_size_align_unchecked(new_size, layout.align()));
            moved.copy_from_nonoverlapping(block, layout.size());
            System.dealloc(block, layout);
            moved
        }
    }
}
