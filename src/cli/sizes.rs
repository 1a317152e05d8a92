//! Sizes in bytes, as people and schedulers write them.

/// `K`, `M`, `G` and `T` are powers of 1,000, with or without a `B`; `KiB` to `TiB` are powers of 1,024.
pub(super) fn parse_size(text: &str) -> Result<u64, &'static str> {
    let lower = text.to_ascii_lowercase();
    let text = lower.strip_suffix('b').unwrap_or(&lower);
    let (text, step) = text
        .strip_suffix('i')
        .map_or((text, 1000_f64), |text| (text, 1024.0));
    let mut units = ["k", "m", "g", "t"].into_iter().zip(1..).chain([("", 0)]);
    let size = units.find_map(|(suffix, power)| {
        Some(text.strip_suffix(suffix)?.trim_end().parse::<f64>().ok()? * step.powi(power))
    });
    let size = size.filter(|size| size.is_finite() && *size >= 0.0);
    size.map(|size| size as u64)
        .ok_or("write a size such as 500000, 250M or 8G")
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_take_decimal_and_binary_units() {
        for (text, size) in [
            ("0", 0),
            ("250M", 250_000_000),
            ("1.5 GB", 1_500_000_000),
            ("2GiB", 2 << 30),
            ("1t", 1_000_000_000_000),
        ] {
            assert_eq!(parse_size(text), Ok(size));
        }
        assert!(
            ["", "G", "-1M", "inf", "8Q"]
                .iter()
                .all(|text| parse_size(text).is_err())
        );
    }
}
