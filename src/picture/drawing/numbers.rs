//! Numbers as people read them.

/// With commas between the thousands.
pub(crate) fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

/// A number and a noun whose plural ends in `s`, as in `1 SNP` and `2,500 SNPs`.
pub(crate) fn counted(number: u64, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number))
}

/// The items as a sentence lists them: `a, b and c`.
pub(crate) fn enumerated(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// A share from 0 to 1 as a percentage. It is rounded down, so only the whole is 100%.
pub(crate) fn percent(share: f64, decimals: usize) -> String {
    let steps = 10f64.powi(decimals as i32);
    format!(
        "{:.decimals$}%",
        (share * 100.0 * steps + 1e-9).floor() / steps
    )
}

/// The greatest number up to `most`, which is positive, that is 1, 2 or 5 times a power of ten.
pub(crate) fn round_below(most: f64) -> f64 {
    // Through text, so that it prints as 0.0005 and not with a rounding error.
    let text = format!("{most:e}");
    let (digits, power) = text.split_once('e').unwrap_or(("1", "0"));
    let digit = match digits.as_bytes()[0] {
        b'5'.. => 5,
        b'2'.. => 2,
        _ => 1,
    };
    format!("{digit}e{power}").parse().unwrap_or(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_well() {
        assert_eq!(counted(1, "SNP"), "1 SNP");
        assert_eq!(counted(1_002_030, "SNP"), "1,002,030 SNPs");
        let shares = [0.0, 0.29, 0.999_99, 1.0].map(|share| percent(share, 1));
        assert_eq!(shares, ["0.0%", "29.0%", "99.9%", "100.0%"]);
        let round = [0.000_79, 0.02, 1.9, 4_999.0].map(round_below);
        assert_eq!(round, [0.0005, 0.02, 1.0, 2000.0]);
    }
}
