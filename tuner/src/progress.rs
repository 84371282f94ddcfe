//! Progress on standard error: one line that is redrawn on a terminal, and otherwise a line every few seconds.

use std::cell::{Cell, RefCell};
use std::fmt::Display;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use limblab_harness::project::Event;

/// Without a terminal, lines are at least this far apart.
const LOG_INTERVAL: Duration = Duration::from_secs(3);

/// It draws only when told to, so it has no thread that could disturb a measurement. Dropping it clears the line.
pub struct Progress {
    bar: ProgressBar,
    start: Instant,
    prefix: String,
    logged: Cell<Option<Instant>>,
}

impl Progress {
    /// Progress through a job that takes `total`, if that is known, in the process of this `rank` under a launcher.
    pub fn new(total: Option<Duration>, rank: Option<usize>) -> Progress {
        let length = total.map_or(0, |total| total.as_millis() as u64);
        // Ranks may share a terminal, and their bars would overwrite each other.
        let bar = if rank.is_some() { ProgressBar::hidden() } else { ProgressBar::new(length) };
        let template = if total.is_some() { "{bar:24} {percent:>3}%  {wide_msg}" } else { "{elapsed:>4}  {wide_msg}" };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let prefix = rank.map(|rank| format!("rank {rank}: ")).unwrap_or_default();
        let bar = bar.with_style(style).with_finish(ProgressFinish::AndClear);
        Progress { bar, start: Instant::now(), prefix, logged: Cell::new(None) }
    }

    /// Says what is being measured.
    pub fn show(&self, text: impl Display) {
        self.show_at(self.start.elapsed(), text);
    }

    fn show_at(&self, done: Duration, text: impl Display) {
        if !self.bar.is_hidden() {
            self.bar.set_position(done.as_millis() as u64);
            self.bar.set_message(text.to_string());
        } else if self.logged.get().is_none_or(|logged| logged.elapsed() >= LOG_INTERVAL) {
            self.logged.set(Some(Instant::now()));
            note!("{}{:>3} s  {text}", self.prefix, self.start.elapsed().as_secs());
        }
    }
}

/// Shows what a gate tells of itself. Dropping it clears the bar.
pub fn observer() -> impl Fn(Event) {
    const WHOLE: Duration = Duration::from_secs(1);
    let progress = RefCell::new(None);
    move |event| match event {
        Event::Note(text) => {
            progress.take();
            note!("{text}");
        }
        Event::Progress(text, share) => {
            let mut progress = progress.borrow_mut();
            progress
                .get_or_insert_with(|| Progress::new(Some(WHOLE), None))
                .show_at(WHOLE.mul_f64(share.min(1.0)), text);
        }
    }
}
