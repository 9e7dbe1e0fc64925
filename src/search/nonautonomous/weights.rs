//! The weights of (1.4), by cutting planes: solve on samples, find the worst time, add it, and solve again.

use super::samples::{Probe, Sample, Samples};
use crate::number::linear::dot;
use crate::number::rational::{approx_rational, round_down, simplest_between};
use crate::number::{Exact, Rational};
use crate::rules::nonautonomous::growth::Season;
use crate::rules::nonautonomous::mixes::{self, Share};
use crate::rules::nonautonomous::time::{Curve, Side, as_constant, is_unquantified, simplified};
use crate::rules::nonautonomous::{Mix, Model};
use crate::search::linear_programme::{Optimum, Programme};

const ROUNDS: usize = 12;
/// Up to this many rivals the programme is solved exactly, which gives the simplest weights.
const ALWAYS_EXACT: usize = 8;

pub(super) enum Outcome {
    Uniform(Mix),
    Impossible(Vec<Share>),
    /// Mixes that may satisfy (1.4) at each time.
    Borderline(Vec<Mix>),
}

/// `sum_k mu_k ratios_k <= 1`, for one column at one sample.
#[derive(Clone)]
struct Row {
    column: usize,
    sample: usize,
    ratios: Vec<f64>,
}

struct Search<'a> {
    model: &'a Model<'a>,
    seasons: &'a [Season],
    loser: usize,
    /// About `m_k / m_loser`.
    gains: Vec<Rational>,
    /// By column, then rival.
    probes: Vec<Vec<Probe>>,
}

pub(super) fn find(model: &Model, seasons: &[Season], loser: usize, samples: &mut Samples) -> Outcome {
    let gain = |k: usize| match seasons[k].over(&seasons[loser]).unwrap_or_default() {
        range if range.as_point().is_some() => range.lo().clone(),
        range => round_down(range.lo(), 12),
    };
    let probe = |k, column| Probe::new(model.case, &mixes::ratio(model, k, loser, column));
    let probes = (0..=loser).map(|column| (0..loser).map(|k| probe(k, column)).collect()).collect();
    let search = Search { model, seasons, loser, gains: (0..loser).map(gain).collect(), probes };
    let (mut best, mut candidates) = (None, Vec::new());
    for _ in 0..ROUNDS {
        let Some((weights, _)) = search.solve(samples, |_| true) else { break };
        let mix: Mix = (0..)
            .zip(&weights)
            .filter(|(_, weight)| **weight > 0)
            .map(|(k, weight)| (k, weight.clone().into()))
            .collect();
        let surplus = 1.0 - 1.0 / dot(&search.gains, &weights).to_f64();
        candidates = vec![mix.clone()];
        if surplus < 1e-11 {
            if let Some(average) = search.impossible(samples) {
                return Outcome::Impossible(average);
            }
            if surplus <= 0.0 {
                break;
            }
        }
        let known = samples.all.len();
        if let Some((mix, loss)) = search.fitted(mix, surplus, samples) {
            best = Some(mix);
            if loss < surplus / 10.0 {
                break;
            }
        }
        if samples.all.len() == known {
            break;
        }
    }
    candidates.extend((0..loser).map(|k| vec![(k, Rational::from(1).into())]));
    best.map_or(Outcome::Borderline(candidates), Outcome::Uniform)
}

impl Search<'_> {
    fn exactly(&self, rows: &[Row]) -> Option<Optimum> {
        let exact = |row: &Row| row.ratios.iter().map(|ratio| approx_rational(*ratio, 1e-13 * ratio)).collect();
        let limits = vec![Rational::from(1); rows.len()];
        Programme { objective: self.gains.clone(), rows: rows.iter().map(exact).collect::<Option<_>>()?, limits }
            .maximum()
    }

    fn roughly(&self, rows: &[Row]) -> Option<Vec<Rational>> {
        let objective = self.gains.iter().map(Rational::to_f64).collect();
        let (limits, rows) = (vec![1.0; rows.len()], rows.iter().map(|row| row.ratios.clone()).collect());
        let weights = Programme { objective, rows, limits }.approx_maximum()?;
        weights.into_iter().map(|weight| approx_rational(weight.max(0.0), 1e-13)).collect()
    }

    /// The best weights on the chosen samples, and the rows that had to be looked at.
    fn solve(&self, samples: &Samples, chosen: impl Fn(&Sample) -> bool) -> Option<(Vec<Rational>, Vec<Row>)> {
        let rows_of = |(column, probes): (usize, &Vec<Probe>)| -> Vec<Row> {
            (samples.all.iter().enumerate().filter(|(_, own)| chosen(own)))
                .map(|(sample, own)| Row {
                    column,
                    sample,
                    ratios: probes.iter().map(|probe| probe.approx_value(own)).collect(),
                })
                .filter(|row| row.ratios.iter().all(|ratio| ratio.is_finite() && *ratio > 0.0))
                .collect()
        };
        let pools: Vec<_> = self.probes.iter().enumerate().map(rows_of).collect();
        let mut active: Vec<Row> = pools.iter().filter_map(|pool| pool.first().cloned()).collect();
        loop {
            let weights =
                if self.loser <= ALWAYS_EXACT { self.exactly(&active)?.primal } else { self.roughly(&active)? };
            let floats: Vec<_> = weights.iter().map(Rational::to_f64).collect();
            let load = |row: &Row| row.ratios.iter().zip(&floats).map(|(ratio, weight)| ratio * weight).sum::<f64>();
            let worst = pools.iter().filter_map(|pool| pool.iter().rev().max_by(|a, b| load(a).total_cmp(&load(b))));
            let is_new = |row: &Row| !active.iter().any(|own| (own.column, own.sample) == (row.column, row.sample));
            let broken: Vec<_> = worst.filter(|row| load(row) > 1.0 + 1e-12 && is_new(row)).cloned().collect();
            if broken.is_empty() {
                return Some((weights, active));
            }
            active.extend(broken);
        }
    }

    /// A dual solution that the checker accepts; at actual times if that is possible.
    fn impossible(&self, samples: &Samples) -> Option<Vec<Share>> {
        [Some(false), Some(true), None].into_iter().find_map(|late| {
            let (_, rows) = self.solve(samples, |sample| late.is_none_or(|late| sample.moment.late == late))?;
            let prices = rows.iter().zip(self.exactly(&rows)?.dual).filter(|(_, price)| *price > 0);
            let share = |(row, price): (&Row, Rational)| Share {
                column: row.column,
                at: samples.all[row.sample].moment.clone(),
                weight: price.into(),
            };
            Some(prices.map(share).collect::<Vec<_>>())
                .filter(|average| mixes::none(self.model, self.loser, average).is_ok())
        })
    }

    /// Scales a mix down until it suffers no more than the loser at any time. Gives it, if it still grows faster,
    /// with the share that it lost. The worst times join the samples.
    fn fitted(&self, mix: Mix, surplus: f64, samples: &mut Samples) -> Option<(Mix, f64)> {
        let (model, case) = (self.model, self.model.case);
        let slack = |share: f64| Rational::from_f64(1.0 + share * surplus);
        let scaled = |divisor: &Rational| -> Mix {
            mix.iter().map(|(k, weight)| (*k, (weight.0.clone() / divisor).into())).collect()
        };
        let mut highest = Rational::new();
        for column in 0..=self.loser {
            let load = model.harm(&mix, column) / model.competition[self.loser][column].clone();
            let load = if is_unquantified(case, &load) { simplified(&load) } else { load };
            let by_trial = |shares: &[f64]| {
                let mut divisors =
                    shares.iter().filter_map(|share| Some(simplest_between(&slack(share * 0.9)?, &slack(*share)?)));
                divisors.find(|divisor| mixes::is_harmed_less(model, self.loser, &scaled(divisor), column))
            };
            highest = highest.max(match (as_constant(&load), Curve::new(case, &load)) {
                (Some(value), _) => value,
                (None, Some(curve)) => {
                    let (bound, place) = curve.extreme(Side::Greatest, surplus / 50.0);
                    let bound = bound?;
                    if bound > 1 {
                        samples.add_near(&place);
                    }
                    // A quotient of nearly equal terms is harder to bound than their difference.
                    let tried = (bound > slack(0.5)?).then(|| by_trial(&[0.02, 0.3])).flatten();
                    tried.unwrap_or(simplest_between(&(slack(0.01)? * &bound), &(slack(0.02)? * bound)))
                }
                (None, None) => by_trial(&[0.0, 0.02, 0.3, 0.9])?,
            });
        }
        let short = |(k, weight): (usize, Exact)| {
            let long = weight.denom().significant_bits() > 20;
            Some((k, if long { simplest_between(&(weight.0.clone() / slack(0.001)?), &weight).into() } else { weight }))
        };
        let mix: Mix = (highest > 0).then(|| scaled(&highest))?.into_iter().map(short).collect::<Option<_>>()?;
        (mixes::rate(model, self.seasons, self.loser, &mix) > 0).then(|| (mix, highest.to_f64() - 1.0))
    }
}
