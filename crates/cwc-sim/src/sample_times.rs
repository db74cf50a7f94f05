use std::sync::Arc;

use cwc_core::Settings;

/// When a run is sampled: at the even times of some [`Settings`], or at chosen ones.
#[derive(Clone, Debug)]
pub struct SampleTimes(Times);

#[derive(Clone, Debug)]
enum Times {
    Even(Settings),
    Chosen(Arc<[f64]>),
}

impl From<&Settings> for SampleTimes {
    fn from(settings: &Settings) -> SampleTimes {
        SampleTimes(Times::Even(*settings))
    }
}

impl SampleTimes {
    /// `None` unless the times are finite, zero or more, and in order. They may repeat.
    pub fn chosen(times: &[f64]) -> Option<SampleTimes> {
        let is_valid =
            times.is_sorted() && times.iter().all(|time| (0.0..=f64::MAX).contains(time));
        is_valid.then(|| SampleTimes(Times::Chosen(times.into())))
    }

    /// The times, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = f64> {
        (0..self.len()).map(|sample| self.get(sample).unwrap_or(f64::NAN))
    }

    pub(crate) fn len(&self) -> usize {
        match &self.0 {
            Times::Even(settings) => settings.samples() as usize + 1,
            Times::Chosen(times) => times.len(),
        }
    }

    /// The time of the last sample.
    pub(crate) fn end(&self) -> f64 {
        self.get(self.len().saturating_sub(1)).unwrap_or(0.0)
    }

    /// The time of a sample; `None` past the last.
    #[inline]
    pub(crate) fn get(&self, sample: usize) -> Option<f64> {
        match &self.0 {
            Times::Even(settings) => {
                (sample < self.len()).then(|| settings.sample_time(sample as u32))
            }
            Times::Chosen(times) => times.get(sample).copied(),
        }
    }
}
