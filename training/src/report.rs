//! What the trainers share in finishing their work.

use pleach::learning::Fit;

/// Prints how well the examples that were held back from `what` are predicted.
pub fn report(what: &str, fit: Fit) {
    report_figures(what, fit.accuracy(), fit.loss());
}

/// The same for a model that has no [`Fit`].
pub fn report_figures(what: &str, accuracy: f64, loss: f64) {
    if accuracy.is_nan() {
        return eprintln!("{what}: too few games for any to be held back");
    }
    let share = 100.0 * accuracy;
    eprintln!("{what}: {share:.1}% of the first choices are predicted, with a loss of {loss:.3}");
}

/// A `weight` as a signed byte, which has so many `units` to 1.
pub fn byte(weight: f32, units: f32) -> u8 {
    (weight * units).round() as i8 as u8
}
