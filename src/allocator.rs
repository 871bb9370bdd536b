//! The system's allocator, with huge pages for large blocks, and a clear end where Rust would abort.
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

/// The size of a huge page. Only those that lie wholly within a block are given.
const LARGE_BLOCK: usize = 2 << 20;

pub struct Allocator;

// SAFETY: Each method passes its arguments to `System`, and returns its result or exits.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        refused();
    }
    if size >= LARGE_BLOCK {
        ask_for_huge_pages(block, size);
    }
    block
}

/// Linux may give huge pages only on request. Touching a small page for the first time takes longer
/// than writing it to a file, and large hash tables also lose time to translating addresses.
#[cfg(target_os = "linux")]
#[cold]
fn ask_for_huge_pages(block: *mut u8, size: usize) {
    // The advice covers the block's whole mapping, which once split could not grow without a copy.
    // SAFETY: `block` is from `malloc`, and the advice changes no content, even if it is refused.
    unsafe {
        let before = block.addr() % libc::sysconf(libc::_SC_PAGESIZE).max(1) as usize;
        let usable = libc::malloc_usable_size(block.cast()).max(size);
        libc::madvise(block.wrapping_sub(before).cast(), before + usable, libc::MADV_HUGEPAGE);
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: *mut u8, _: usize) {}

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
