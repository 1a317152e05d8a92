//! Ends a run whose index is cut or rewritten while it is mapped into memory.
//!
//! Reading a page that is gone raises SIGBUS, and one that was rewritten would give wrong matches
//! or a panic. So the files are checked on that signal, on a panic or an error, before each write
//! of output, and ten times a second.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::fs::{File, Metadata};
use std::os::unix::fs::MetadataExt;
use std::sync::OnceLock;
use std::time::Duration;

use super::abort::abort;
use crate::formats::input::Source;
use crate::index::Index;

const INTERVAL: Duration = Duration::from_millis(100);

/// It stays open, so that it is the same file even after another is renamed into its place.
struct Watched {
    name: String,
    file: File,
    opened: Metadata,
}

static INDEXES: OnceLock<Vec<Watched>> = OnceLock::new();

impl Watched {
    fn new(source: &Source) -> Option<Self> {
        let Source::Path(path) = source else {
            return None;
        };
        let file = Index::is_at(path).then(|| File::open(path))?.ok()?;
        Some(Self {
            name: source.to_string(),
            opened: file.metadata().ok()?,
            file,
        })
    }

    fn has_changed(&self) -> bool {
        let Ok(now) = self.file.metadata() else {
            return true;
        };
        let modified = |metadata: &Metadata| (metadata.mtime(), metadata.mtime_nsec());
        // `touch`, which keeps files from a scratch disk's purge, sets both times; a write only one.
        let was_touched = modified(&now) == (now.atime(), now.atime_nsec());
        now.len() != self.opened.len() || modified(&now) != modified(&self.opened) && !was_touched
    }
}

/// Starts to watch those of a run's inputs that are indexes.
pub(super) fn start(inputs: &[Source]) {
    let indexes: Vec<_> = inputs.iter().filter_map(Watched::new).collect();
    if indexes.is_empty() || INDEXES.set(indexes).is_err() {
        return;
    }
    // SAFETY: the handler neither allocates nor returns.
    unsafe {
        libc::signal(
            libc::SIGBUS,
            on_bus_error as extern "C" fn(c_int) as libc::sighandler_t,
        )
    };
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        check();
        report_panic(panic);
    }));
    // Without this thread a change is still found, only later.
    let _ = std::thread::Builder::new().name("watch".into()).spawn(|| {
        loop {
            std::thread::sleep(INTERVAL);
            check();
        }
    });
}

/// Ends the run if one of its indexes has changed.
pub(super) fn check() {
    if let Some(Watched { name, .. }) = watched().find(|index| index.has_changed()) {
        abort(format_args!(
            "{name}: the index was cut, rewritten or removed during the run; give a new index another name, and run this again"
        ));
    }
}

fn watched() -> impl Iterator<Item = &'static Watched> {
    INDEXES.get().into_iter().flatten()
}

extern "C" fn on_bus_error(_: c_int) {
    check();
    let name = watched().next().map_or("", |index| &index.name);
    abort(format_args!(
        "{name}: a part of the index cannot be read: the disk failed, or the file was changed during the run"
    ));
}
