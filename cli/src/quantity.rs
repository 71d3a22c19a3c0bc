//! Reading the counts, times and sizes of flags. Errors say what would do.

use std::time::Duration;

/// A whole number: `1000000`, `1e6` or `1M`, with `k`, `M` or `G` for powers of 1,000.
pub fn count(text: &str) -> Result<u64, String> {
    let scaled = |(number, exponent): (&str, i32)| {
        // Through the exponent, since 1.001 * 1000.0 is not a whole number.
        let value = non_negative(&format!("{}e{exponent}", non_negative(number)?))?;
        (value.fract() == 0.0 && value < u64::MAX as f64).then_some(value as u64)
    };
    let exact = text.trim().parse().ok();
    exact
        .or_else(|| scaled(split_unit(text, &[("k", 3), ("m", 6), ("g", 9)], 0)))
        .ok_or_else(|| "give a whole number from 0 to 1.8e19, such as 1000000, 1e6 or 1M".into())
}

/// A time: `500ms`, `2s`, `5min`, `1h`, or a number of seconds.
pub fn time(text: &str) -> Result<Duration, String> {
    let units = [("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("m", 60.0), ("h", 3600.0)];
    let (number, seconds) = split_unit(text, &units, 1.0);
    non_negative(number)
        .and_then(|number| Duration::try_from_secs_f64(number * seconds).ok())
        .ok_or_else(|| "give a finite time of 0 or more, such as 500ms, 2s or 5min".into())
}

/// A number of bytes, with `K`, `M`, `G` or `T` for powers of 1,024, and perhaps `B` or `iB`.
pub fn bytes(text: &str) -> Result<u64, String> {
    let (rest, ()) = split_unit(text, &[("ib", ()), ("b", ())], ());
    let (number, shift) = split_unit(rest, &[("k", 10), ("m", 20), ("g", 30), ("t", 40)], 0);
    non_negative(number)
        .map(|number| (number * (1u64 << shift) as f64) as u64)
        .ok_or_else(|| "give a finite size of 0 or more, such as 64K, 256M or 4G".into())
}

/// Splits off the first of `units` that `text` ends with, in either case.
fn split_unit<'a, T: Copy>(text: &'a str, units: &[(&str, T)], plain: T) -> (&'a str, T) {
    let text = text.trim();
    let split = |&(name, unit): &(&str, T)| {
        let (number, end) = text.split_at_checked(text.len().checked_sub(name.len())?)?;
        end.eq_ignore_ascii_case(name).then(|| (number.trim_end(), unit))
    };
    units.iter().find_map(split).unwrap_or((text, plain))
}

fn non_negative(text: &str) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.is_finite() && value.is_sign_positive())
}

/// Where playouts are to run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gpus {
    /// If not, they are CUDA's.
    pub of_wgpu: bool,
    /// None for the CPU.
    pub numbers: Vec<usize>,
    /// Whether the user gave the numbers.
    pub are_given: bool,
}

/// Reads `cpu`, or the name of an API, perhaps with numbers as in `wgpu:0,1`.
pub fn gpus(text: &str) -> Result<Gpus, String> {
    let text = text.trim().to_ascii_lowercase();
    let (name, list) = text.split_once(':').unwrap_or((&text, "0"));
    let read = || {
        let of_wgpu = ["cuda", "wgpu"].contains(&name).then_some(name == "wgpu")?;
        let numbers: Vec<_> =
            list.split(',').map(|number| number.trim().parse().ok()).collect::<Option<_>>()?;
        let distinct =
            numbers.iter().collect::<std::collections::BTreeSet<_>>().len() == numbers.len();
        distinct.then_some(Gpus { of_wgpu, numbers, are_given: name != text })
    };
    read().or((text == "cpu").then(Gpus::default)).ok_or_else(|| {
        "give cpu, wgpu or cuda, or different GPUs by number, as in wgpu:0,1 or cuda:0,1".into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_exact_in_every_spelling() {
        for text in ["1000000", "1e6", "1M", "1m", "1000k", "0.001G", "1e3K", " 1 M "] {
            assert_eq!(count(text), Ok(1_000_000), "{text}");
        }
        assert_eq!(count("1.001k"), Ok(1001));
        assert_eq!(count("18446744073709551615"), Ok(u64::MAX));
    }

    #[test]
    fn times_and_sizes_take_their_units() {
        for (text, millis) in [("500ms", 500), ("2s", 2000), ("2", 2000), ("0.5min", 30_000)] {
            assert_eq!(time(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in ["256M", "256m", "256MB", "256 MiB", "0.25G", "262144K", "268435456"] {
            assert_eq!(bytes(text), Ok(256 << 20), "{text}");
        }
    }

    #[test]
    fn nonsense_is_refused() {
        for text in ["", "-1", "nan", "NaN", "inf", "1e999", "M", "1x", "1,5", "é", "1é"] {
            assert!(count(text).is_err() && time(text).is_err() && bytes(text).is_err(), "{text}");
        }
        assert!(count("1.5").is_err() && count("2e19").is_err() && time("1e30").is_err());
    }
}
