//! `mumph delta-filter`: the command line of MUMmer's program of that name.

use std::path::PathBuf;

use super::console::Console;
use super::files::{Content, Files};
use super::streams::deliver_with;
use crate::error::{Error, Result};
use crate::formats::alignments::delta::DeltaFile;
use crate::formats::input::Source;
use crate::pairwise::delta_filter::{self, Rule};
use crate::seq::Side;

/// Stand in for MUMmer's `delta-filter`, which keeps some of the alignments of a delta file
///
/// The filters apply in the order -i, -l, -u, -q, -r, -g, -m, -1, and the result goes to standard
/// output. mumph does the same when it is called through a link named `delta-filter`.
#[derive(clap::Args)]
#[command(
    version,
    args_override_self = true,
    after_help = "Example:\n  mumph delta-filter -1 -l 1000 out.delta > one-to-one.delta"
)]
pub(super) struct Args {
    /// A delta file of nucmer or promer, plain or compressed; - is standard input
    #[arg(value_name = "DELTA")]
    delta: PathBuf,
    /// Keep alignments of at least this identity
    #[arg(short = 'i', value_name = "PERCENT", value_parser = percent)]
    min_identity: Option<f64>,
    /// Keep alignments of at least N bases in both sequences
    #[arg(short = 'l', value_name = "N", value_parser = length)]
    min_length: Option<u64>,
    /// Keep alignments of which at least this much lies in no other, in both sequences
    #[arg(short = 'u', value_name = "PERCENT", value_parser = percent)]
    min_uniqueness: Option<f64>,
    /// Keep the best alignment of each stretch of the query
    #[arg(short = 'q')]
    best_for_query: bool,
    /// Keep the best alignment of each stretch of the reference
    #[arg(short = 'r')]
    best_for_reference: bool,
    /// Keep, for each pair of records, the best alignments that are in the same order in both
    #[arg(short = 'g')]
    collinear: bool,
    /// Keep those that -q or -r would keep: many to many
    #[arg(short = 'm')]
    many_to_many: bool,
    /// Keep those that both -q and -r would keep: one to one
    #[arg(short = '1')]
    one_to_one: bool,
    /// The most by which the alignments of -q, -r, -m and -1 overlap, as a share of either's length
    #[arg(short = 'o', value_name = "PERCENT", default_value_t = 100.0, value_parser = percent)]
    max_overlap: f64,
    #[arg(short = 'e', hide = true)]
    epsilon: Option<String>,
    /// Print errors only
    // It takes the place of the option of all commands, whose -q means something else here.
    #[arg(id = "quiet", long = "quiet", help_heading = "Running")]
    _quiet: bool,
}

fn percent(text: &str) -> Result<f64, &'static str> {
    let percent = text
        .parse()
        .ok()
        .filter(|percent| (0.0..=100.0).contains(percent));
    percent.ok_or("expected a number from 0 to 100")
}

/// Pipelines write lengths such as `1000.0`, of which MUMmer reads the whole part.
fn length(text: &str) -> Result<u64, &'static str> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let length = whole
        .parse()
        .ok()
        .filter(|_| fraction.bytes().all(|byte| byte.is_ascii_digit()));
    length.ok_or("expected a number of at least 0")
}

impl Args {
    fn rules(&self) -> Vec<Rule> {
        let unique = |side| {
            self.min_uniqueness
                .map(|percent| Rule::MinUniqueness(side, percent))
        };
        let overlap = self.max_overlap;
        let rules = [
            self.min_identity.map(Rule::MinIdentity),
            self.min_length.map(Rule::MinLength),
            unique(Side::Reference),
            unique(Side::Query),
            self.best_for_query
                .then_some(Rule::BestFor(Side::Query, overlap)),
            self.best_for_reference
                .then_some(Rule::BestFor(Side::Reference, overlap)),
            self.collinear.then_some(Rule::Collinear),
            self.many_to_many.then_some(Rule::BestForEither(overlap)),
            self.one_to_one.then_some(Rule::BestForBoth(overlap)),
        ];
        rules.into_iter().flatten().collect()
    }
}

pub(super) fn run(args: Args, console: &Console) -> Result<()> {
    if args.epsilon.is_some() {
        let cause = "mumph cannot honour delta-filter's -e: it keeps the best series of alignments, and none that comes near";
        return Err(Error::Usage(cause.into()));
    }
    let inputs = [Source::new(&args.delta)];
    let out = Files::new(&inputs, console)?.create(None, Content::Text)?;
    let delta = DeltaFile::open(&inputs[0])?;
    let kept = delta_filter::apply(&args.rules(), &delta.alignments);
    if kept.is_empty() && !delta.alignments.is_empty() {
        console.warn(format_args!(
            "{}: none of its {} alignments passes the filters",
            inputs[0],
            delta.alignments.len()
        ));
    }
    deliver_with(out, |out| delta.write(kept, out))
}
