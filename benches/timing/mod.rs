//! Timing whole runs of the binary.

use std::ffi::OsStr;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The wall time of one run that must end with `status`, and its peak resident memory in MB.
///
/// The memory is sampled from /proc, so it is 0 elsewhere and may be low for a very short run.
pub fn run(arguments: &[impl AsRef<OsStr>], status: i32) -> (Duration, u64) {
    let started = Instant::now();
    let mut child = Command::new(env!("CARGO_BIN_EXE_lvcert")).args(arguments).stdout(Stdio::null()).spawn().unwrap();
    let report = format!("/proc/{}/status", child.id());
    let sampler = std::thread::spawn(move || {
        let kilobytes = || -> Option<u64> {
            std::thread::sleep(Duration::from_millis(2));
            let text = std::fs::read_to_string(&report).ok()?;
            text.split_once("VmHWM:")?.1.split_whitespace().next()?.parse().ok()
        };
        std::iter::from_fn(kilobytes).max().unwrap_or(0)
    });
    assert_eq!(child.wait().unwrap().code(), Some(status));
    (started.elapsed(), sampler.join().unwrap() / 1024)
}
