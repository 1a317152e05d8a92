//! Output that is formatted on all threads, and handed on in order.

use rayon::prelude::*;

use crate::error::Result;
use crate::index::results::{Checked, Index};

/// Takes a batch's output, a chunk at a time. It waits while the writer is behind.
pub(crate) type Emit<'a> = dyn FnMut(Vec<u8>) -> Result<()> + 'a;

/// Formats `count` chunks, a few for each thread at a time.
pub(crate) fn emit_in_order(
    index: &Index,
    count: usize,
    format: impl Fn(usize) -> Checked<Vec<u8>> + Sync,
    emit: &mut Emit,
) -> Result<()> {
    let wave = 4 * rayon::current_num_threads();
    for first in (0..count).step_by(wave) {
        let chunks: Checked<Vec<_>> = (first..count.min(first + wave))
            .into_par_iter()
            .map(&format)
            .collect();
        index
            .checked(chunks)?
            .into_iter()
            .try_for_each(&mut *emit)?;
    }
    Ok(())
}
