//! Reads the rows of `show-coords` by which `show-snps -S` is told its alignments.

use foldhash::HashMap;

use super::layout::ends;
use crate::error::{Error, Result};
use crate::formats::alignments::delta::DeltaFile;
use crate::formats::input::{Source, open_text};
use crate::formats::lines::{for_each_line, number, words};

/// The numbers of the alignments that the rows describe, in rising order.
pub(crate) fn read_selection(source: &Source, delta: &DeltaFile) -> Result<Vec<usize>> {
    let mut numbers: HashMap<_, Vec<usize>> = HashMap::default();
    for (at, one) in delta.alignments.iter().enumerate() {
        let key = (ends(one), delta.names(one).map(<[u8]>::to_vec));
        numbers.entry(key).or_default().push(at);
    }
    let (file, mut chosen) = (source.to_string(), Vec::new());
    for_each_line(&file, &mut open_text(source)?, &mut |line_number, line| {
        let refuse = |cause| Error::input(source, Some(line_number), cause);
        let cells = Vec::from_iter(words(line).filter(|&word| word != b"|"));
        let positions: Option<Vec<u64>> = cells.iter().take(4).map(|cell| number(cell)).collect();
        let (Some(&[a, b, c, d]), [_, _, _, _, .., reference, query]) =
            (positions.as_deref(), &cells[..])
        else {
            return Err(refuse(
                "expected a row of `show-coords -H`: four positions first, and two names last",
            ));
        };
        let found = numbers.get(&([[a, b], [c, d]], [reference.to_vec(), query.to_vec()]));
        chosen.extend(found.ok_or_else(|| {
            refuse("the delta file has no alignment with this row's first four and last two cells")
        })?);
        Ok(())
    })?;
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen)
}
