//! Messages and progress, on standard error.

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar, ProgressFinish, ProgressState, ProgressStyle};

use super::memory;
use crate::error::Result;
use crate::formats::destination::RunOutputs;

/// Prints one line. Control characters in names are escaped, so that they cannot drive the terminal.
pub(super) fn say(message: fmt::Arguments) {
    let mut line = String::from("mumph: ");
    for letter in message.to_string().chars() {
        if letter.is_control() {
            line.extend(letter.escape_default())
        } else {
            line.push(letter)
        }
    }
    line.push('\n');
    let _ = io::stderr().write_all(line.as_bytes());
}

/// The user: what they are told, and what they have allowed.
pub(super) struct Console {
    /// Whether an output may replace an input or a file of sequences.
    pub(super) force: bool,
    /// The files that they get if the run succeeds.
    pub(super) outputs: RunOutputs,
    quiet: bool,
    /// Whether to show progress.
    live: bool,
    began: Instant,
    postponed: Mutex<Vec<String>>,
}

impl Console {
    pub(super) fn new(quiet: bool, force: bool) -> Self {
        Self {
            force,
            outputs: RunOutputs::default(),
            quiet,
            live: !quiet && io::stderr().is_terminal(),
            began: Instant::now(),
            postponed: Mutex::default(),
        }
    }

    pub(super) fn warn(&self, message: impl fmt::Display) {
        if !self.quiet {
            say(format_args!("warning: {message}"));
        }
    }

    /// Tells what bears on a result without being a fault.
    pub(super) fn note(&self, message: impl fmt::Display) {
        if !self.quiet {
            say(format_args!("note: {message}"));
        }
    }

    /// Keeps a warning about an output until [`finish`](Self::finish): a run that fails has no output.
    pub(super) fn warn_on_success(&self, message: String) {
        self.postponed
            .lock()
            .expect("no holder panics")
            .push(message);
    }

    /// Ends a run that has succeeded: all its files appear.
    pub(super) fn finish(&self) -> Result<()> {
        self.outputs.publish()?;
        let postponed = self.postponed.lock().expect("no holder panics");
        postponed.iter().for_each(|message| self.warn(message));
        Ok(())
    }

    /// A bar that counts bases, up to about `total` if that is known. It is cleared when dropped.
    pub(super) fn progress(&self, task: &'static str, total: Option<u64>) -> ProgressBar {
        if !self.live {
            return ProgressBar::hidden();
        }
        let template = match total {
            Some(_) => "{msg} [{bar:30}] {bases}, {elapsed}",
            None => "{spinner} {msg}: {bases}, {elapsed}",
        };
        let bases = |state: &ProgressState, out: &mut dyn fmt::Write| {
            let _ = write!(
                out,
                "{:.1} Mb at {:.1} Mb/s",
                state.pos() as f64 / 1e6,
                state.per_sec() / 1e6
            );
        };
        let style = ProgressStyle::with_template(template).expect("the template is sound");
        let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
        let bar = bar.with_style(style.with_key("bases", bases).progress_chars("=> "));
        let bar = bar.with_message(task).with_finish(ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(200));
        bar
    }

    pub(super) fn seconds(&self) -> f64 {
        self.began.elapsed().as_secs_f64()
    }

    /// Closes a long run with its time and memory.
    pub(super) fn close(&self, outcome: impl fmt::Display) {
        if self.live && self.seconds() >= 2.0 {
            let peak = memory::peak().map(|bytes| format!(", peak memory {}", HumanBytes(bytes)));
            say(format_args!(
                "{outcome} in {:.1} s{}",
                self.seconds(),
                peak.unwrap_or_default()
            ));
        }
    }
}
