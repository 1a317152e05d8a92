//! The JSON account of a run, for workflows and benchmarks.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::console::Console;
use super::files::{Content, Files};
use super::memory;
use super::streams::deliver;
use crate::error::Result;
use crate::formats::destination::Destination;

#[derive(clap::Args)]
pub(super) struct SummaryArg {
    /// Also write counts, time by stage and peak memory to FILE, as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    summary: Option<PathBuf>,
}

#[derive(Default)]
pub(super) struct Summary {
    out: Option<Destination>,
    stages: Map<String, Value>,
}

impl SummaryArg {
    pub(super) fn create(&self, files: &mut Files) -> Result<Summary> {
        let out = self
            .summary
            .as_deref()
            .map(|path| files.create(Some(path), Content::Only("json")))
            .transpose()?;
        Ok(Summary {
            out,
            stages: Map::new(),
        })
    }
}

impl Summary {
    pub(super) fn stage(&mut self, name: &str, time: Duration, parallel: bool) {
        self.stages.insert(
            name.into(),
            json!({ "seconds": time.as_secs_f64(), "parallel": parallel }),
        );
    }

    /// `counts` is a JSON object.
    pub(super) fn finish(self, mut counts: Value, console: &Console) -> Result<()> {
        let Some(out) = self.out else { return Ok(()) };
        counts["threads"] = rayon::current_num_threads().into();
        counts["seconds"] = console.seconds().into();
        counts["peak_memory"] = memory::peak().into();
        counts["stages"] = self.stages.into();
        deliver(out, format!("{counts:#}\n").as_bytes())
    }
}
