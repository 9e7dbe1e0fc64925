//! A progress bar that appears on a terminal once a run has lasted a second.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const DELAY: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);
const STEPS: u64 = 1000;

pub(super) struct Progress(Option<ProgressBar>);

impl Progress {
    /// Runs `work`, and clears the bar afterwards. With no terminal this starts no thread.
    pub(super) fn during<T>(wanted: bool, work: impl FnOnce(&Self) -> T) -> T {
        if !wanted || !std::io::stderr().is_terminal() {
            return work(&Self(None));
        }
        let style = ProgressStyle::with_template("[{bar:32}] {percent:>3}%  {elapsed}");
        let bar = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::hidden())
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> "));
        let progress = Self(Some(bar.clone()));
        std::thread::scope(|scope| {
            let (_working, ended) = mpsc::channel::<()>();
            scope.spawn(move || {
                if ended.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while ended.recv_timeout(REFRESH) == Err(RecvTimeoutError::Timeout) {
                        bar.tick();
                    }
                }
                bar.finish_and_clear();
            });
            work(&progress)
        })
    }

    /// `share` runs from 0 to 1.
    pub(super) fn set(&self, share: f64) {
        if let Some(bar) = &self.0 {
            bar.set_position((share * STEPS as f64) as u64);
        }
    }

    /// Takes the bar off the screen while `write` runs.
    pub(super) fn aside<T>(&self, write: impl FnOnce() -> T) -> T {
        match &self.0 {
            Some(bar) => bar.suspend(write),
            None => write(),
        }
    }
}
