//! Random communities and plain simulations of them, independent of the library. The tests use them too.

use fastrand::Rng;

/// `x_i' = x_i (growth_i - sum competition_ij x_j)`, with coefficients of three decimals.
pub struct Community {
    pub growth: Vec<f64>,
    pub competition: Vec<Vec<f64>>,
}

pub fn uniform(rng: &mut Rng, low: f64, high: f64) -> f64 {
    ((low + (high - low) * rng.f64()) * 1000.0).round() / 1000.0
}

impl Community {
    /// Growth in [0.5, 1.5], 1 on the diagonal, and the other entries between `low` and `high`.
    pub fn random(rng: &mut Rng, size: usize, low: f64, high: f64) -> Self {
        let growth = (0..size).map(|_| uniform(rng, 0.5, 1.5)).collect();
        let row = |i| (0..size).map(|j| if i == j { 1.0 } else { uniform(rng, low, high) }).collect();
        Self { growth, competition: (0..size).map(row).collect() }
    }

    /// A case file that claims `fate`.
    pub fn case(&self) -> String {
        let negated = |row: &Vec<f64>| row.iter().map(|entry| 0.0 - entry).collect();
        let (growth, interaction) = (&self.growth, self.competition.iter().map(negated).collect::<Vec<Vec<_>>>());
        format!(
            "[model]\nkind = 'glv'\ngrowth = {growth:?}\ninteraction = {interaction:?}\n[[claim]]\ntheorem = 'fate'\n"
        )
    }

    fn rates(&self, logs: &[f64]) -> Vec<f64> {
        let state: Vec<_> = logs.iter().map(|&log| if log < -60.0 { 0.0 } else { log.exp() }).collect();
        let load = |row: &Vec<f64>| row.iter().zip(&state).map(|(entry, x)| entry * x).sum::<f64>();
        self.growth.iter().zip(&self.competition).map(|(growth, row)| growth - load(row)).collect()
    }

    /// The logarithms of the populations at times 0, `step`, 2 `step` and so on, by the classical Runge-Kutta method.
    pub fn logarithms(&self, start: &[f64], step: f64) -> impl Iterator<Item = Vec<f64>> {
        std::iter::successors(Some(start.iter().map(|x| x.ln()).collect()), move |logs: &Vec<f64>| {
            let (mut next, mut slope) = (logs.clone(), vec![0.0; logs.len()]);
            for (reach, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
                let probe: Vec<_> = logs.iter().zip(&slope).map(|(log, slope)| log + reach * step * slope).collect();
                slope = self.rates(&probe);
                next.iter_mut().zip(&slope).for_each(|(log, slope)| *log += weight * step / 6.0 * slope);
            }
            Some(next)
        })
    }

    /// The point at which a simulation comes to rest with nobody able to invade, if it does by time 20,000.
    pub fn limit(&self, start: &[f64]) -> Option<Vec<f64>> {
        let at_rest = |logs: &Vec<f64>| {
            (logs.iter().zip(self.rates(logs))).all(|(log, rate)| rate < 1e-9 && (rate * log.exp()).abs() < 1e-9)
        };
        let end = self.logarithms(start, 0.2).take(100_000).step_by(50).find(at_rest)?;
        Some(end.into_iter().map(f64::exp).collect())
    }

    /// A start with each population between 0.001 and 2, uniform in the logarithm.
    pub fn random_start(&self, rng: &mut Rng) -> Vec<f64> {
        self.growth.iter().map(|_| 2.0 * 2000f64.powf(-rng.f64())).collect()
    }
}

pub fn agree(a: &[f64], b: &[f64]) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-3)
}
