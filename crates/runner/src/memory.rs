//! How much memory this process and the solvers that it started use.
#![allow(unsafe_code)]

/// The resident bytes of this process and its descendants.
#[cfg(target_os = "linux")]
pub(crate) fn resident() -> u64 {
    // SAFETY: sysconf takes no pointer and has no precondition.
    let page_size = unsafe { libc::sysconf(libc::_SC_PAGESIZE) };
    resident_pages("self") * u64::try_from(page_size).unwrap_or(4096)
}

/// A process that ends while it is being read counts as empty.
#[cfg(target_os = "linux")]
fn resident_pages(process: &str) -> u64 {
    use std::fs::{read_dir, read_to_string};
    let sizes = read_to_string(format!("/proc/{process}/statm")).unwrap_or_default();
    let own = sizes.split(' ').nth(1).and_then(|pages| pages.parse().ok()).unwrap_or(0);
    let threads = read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten();
    let children = threads.filter_map(|thread| read_to_string(thread.path().join("children")).ok());
    own + children.map(|list| list.split_whitespace().map(resident_pages).sum::<u64>()).sum::<u64>()
}

/// The most bytes that this process has had resident.
#[cfg(not(target_os = "linux"))]
pub(crate) fn resident() -> u64 {
    // SAFETY: rusage holds only integers, so zeros are valid, and getrusage writes within it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    u64::try_from(usage.ru_maxrss).unwrap_or(0) * unit
}
