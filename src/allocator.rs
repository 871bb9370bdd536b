//! The system's allocator, with a clear end where Rust would abort.
//!
//! Under `ulimit -v` the system counts memory that is reserved and never used, so it may refuse an
//! allocation before any limit of ours is reached.

#![allow(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use arcpack::internal::Output;

const MESSAGE: &str = "error: reached the limit of the memory that the system gives\n  \
                       help: raise `ulimit -v`, or make the job smaller\n";

pub struct Allocator;

// SAFETY: Each method passes its arguments to `System`, and returns its result or exits.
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
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() { refused() } else { block }
}

#[cold]
fn refused() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    if IS_ENDING.swap(true, Ordering::SeqCst) {
        // Another thread is tidying up, or this one was and needed memory for it.
        std::thread::sleep(std::time::Duration::from_secs(1));
    } else {
        let _ = std::io::stderr().write_all(MESSAGE.as_bytes());
        Output::abandon_all();
    }
    signal_hook::low_level::exit(4)
}
