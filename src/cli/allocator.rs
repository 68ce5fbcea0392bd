//! The global allocator. It calls the system's, but if an allocation fails, the command answers `unknown`, as at any
//! other limit, where Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use super::status::Status;
use super::unknown;

pub struct Allocator;

// SAFETY: every call goes to `System` as it came, and its result comes back unchanged or not at all.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { give_up() } else { block }
}

#[cold]
fn give_up() -> ! {
    const REASON: &str = "the system has no more memory to give";
    static HAS_FAILED: AtomicBool = AtomicBool::new(false);
    if HAS_FAILED.swap(true, SeqCst) {
        // Another thread has run out of memory too. It is reporting that, and will end the process.
        std::thread::sleep(Duration::from_secs(1));
    } else if unknown::claim_answer() {
        unknown::answer(REASON).exit();
    } else {
        unknown::complain(REASON);
    }
    Status::Unknown.exit()
}
